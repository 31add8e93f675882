"""The worker's latest answers about designs. They hold no FreeCAD objects, so any thread may ask ahead.

`design` is the JSON of `properties.design_of`.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

from .connection import worker


@dataclass(frozen=True, eq=False)
class Solid:
    """A part's shape as text."""

    digest: str
    brep: str


_received: WeakValueDictionary[str, Solid] = WeakValueDictionary()


@lru_cache(maxsize=8)
def description(design: str) -> dict[str, Any]:
    """The design's name, ratio, keys, parts and warnings."""
    return worker.call("describe", **json.loads(design))


@lru_cache(maxsize=4)
def solids(design: str) -> dict[str, Solid]:
    """The solid of each part in the assembly. One that has come before is not sent again."""
    known = dict(_received)
    reply = worker.call("shapes", known=list(known), **json.loads(design))
    known.update({digest: Solid(digest, brep) for digest, brep in reply["breps"].items()})
    found = {part: known[digest] for part, digest in reply["digests"].items()}
    _received.update({solid.digest: solid for solid in found.values()})
    return found


@lru_cache(maxsize=4)
def placements(design: str, input_angle_deg: float) -> list[dict[str, Any]]:
    """Each member's part, group, colour and matrix."""
    return worker.call("placements", input_angle_deg=input_angle_deg, **json.loads(design))


@lru_cache(maxsize=8)
def figures(design: str) -> dict[str, Any]:
    """The design's ratings as `rows` of a label and a text, and its `findings`."""
    return worker.call("figures", **json.loads(design))


@lru_cache(maxsize=2)
def preview(design: str) -> str:
    """A quick picture of the drive in Open Inventor's format."""
    return worker.call("preview", **json.loads(design))
