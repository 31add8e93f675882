"""What a design check reports."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from geomlib.rounding import round_down, round_up


@dataclass(frozen=True)
class Finding:
    """One result. An error stops an export; a warning and a note do not."""

    code: str
    """A stable name, such as "sharp-crests"."""
    severity: Literal["error", "warning", "note"]
    message: str
    """What was measured, and what follows from it."""
    value: float
    limit: float
    unit: str
    cure: str
    stage: int = 1

    def __str__(self) -> str:
        stage = f"Stage {self.stage}: " if self.stage > 1 else ""
        unit = f" {self.unit}".rstrip()
        return f"{stage}{self.message}: {self.value:.5g}{unit}, limit {self.limit:.5g}{unit}. {self.cure}"


def has_error(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


def length_error(code: str, message: str, value: float, limit: float, cure: str) -> Finding:
    """An error whose value and limit are in mm."""
    return Finding(code, "error", message, value, limit, "mm", cure)


def rounded_up(length: float) -> str:
    """A least length for a cure, to a hundredth of a millimetre."""
    return f"{round_up(length, 0.01):g} mm"


def rounded_down(length: float) -> str:
    """A greatest length for a cure, to a hundredth of a millimetre."""
    return f"{round_down(length, 0.01):g} mm"
