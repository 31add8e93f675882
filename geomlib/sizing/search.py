"""Finding the smallest candidate that meets a duty, with few ratings.

Each limit has a rough law over all candidates. Every design that is rated corrects those laws in its neighbourhood,
and the next one to be rated is the smallest that they now promise.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from geomlib.arrays import Array
from geomlib.checks.design import check_design
from geomlib.design.design import Design
from geomlib.errors import CheckError, InputError
from geomlib.kinematics.contact.arrangement import ARCMIN
from geomlib.kinematics.rating.limit import Limit
from geomlib.kinematics.rating.rating import Rating, rate_design
from geomlib.sizing.request import BACKLASH_PER_TOLERANCE
from geomlib.sizing.space import Space

Mask = NDArray[np.bool_]

_SMALLER = 0.988  # a candidate must promise this share of the best diameter, to be worth a rating
_HOPE = 1.12
_CAUTION = 0.025
_SHUNNED = 0.2  # the distance round a candidate that cannot be built, within which none is tried
_LITTLE = 0.02  # uses of a limit below this are all alike
_UNMET = 99.0


@dataclass(frozen=True)
class Trial:
    """A design that was checked and rated."""

    design: Design
    rating: Rating | None
    """None where it cannot be built without a warning, or its contacts are crushed."""
    outer_diameter: float = np.inf
    length: float = np.inf
    fault: str = ""
    """Why it has no rating."""

    @property
    def passed(self) -> bool:
        return self.rating is not None and self.rating.passed

    @property
    def governing(self) -> Limit | None:
        return self.rating.governing if self.rating else None

    @property
    def use(self) -> float:
        """Of the governing limit."""
        return (self.governing.utilisation if self.governing else None) or _UNMET


def try_design(design: Design, rating: Rating | None = None) -> Trial:
    """A design passes only if its check has no warning, and its rating, which may be given, meets every limit."""
    try:
        check = check_design(design)
        if faults := [each for each in check.findings if each.severity != "note"]:
            return Trial(design, None, fault=str(faults[0]))
        rating = rating or rate_design(design)
        if rating.governing.bars_rating:
            return Trial(design, None, fault=str(rating.governing))
    except (CheckError, InputError) as error:
        return Trial(design, None, fault=str(error))
    sizes = check.dimensions[0]
    return Trial(design, rating, sizes["outer_diameter_mm"], sizes["housing_length_mm"])


class _Corrected:
    """A rough law, times the error that it made at the nearest rated candidates."""

    def __init__(self, law: Array) -> None:
        self._law, self._errors, self._weights = law, np.zeros(len(law)), np.zeros(len(law))

    def learn(self, index: int, value: float, weights: Array) -> None:
        self._errors += weights * np.log(value / self._law[index])
        self._weights += weights

    @property
    def values(self) -> Array:
        """0 where nothing has been learnt."""
        known = self._weights > 0
        return np.where(known, self._law * np.exp(self._errors / np.where(known, self._weights, 1.0)), 0.0)


class Search:
    """The trials so far, by the candidate's index, and what they promise of the rest."""

    def __init__(self, space: Space) -> None:
        self.space, self.trials = space, dict[int, Trial]()
        self.backlash_per_tolerance = BACKLASH_PER_TOLERANCE
        self._strain = cache(space.strain)
        self._limits: dict[str, _Corrected] = {}
        self._diameter = _Corrected(space.outer_diameter)
        self._untried = np.ones(len(space.lever), bool)
        self._promised = np.zeros(len(space.lever))
        self._use = np.zeros(len(space.lever))

    @property
    def backlash_use(self) -> Array:
        """Of each candidate, at the finest tolerances of the process."""
        request = self.space.request
        if request.backlash_arcmin is None:
            return np.zeros_like(self._use)
        finest = self.backlash_per_tolerance * request.tolerances.finest
        return np.asarray(finest / self.space.lever / ARCMIN / request.backlash_arcmin)

    def best(self, among: Mask | None = None) -> int | None:
        """The narrowest candidate that has passed, and of equals the shortest."""
        usable = self.backlash_use <= 1 if among is None else among & (self.backlash_use <= 1)
        passed = [index for index, trial in self.trials.items() if trial.passed and usable[index]]
        return min(passed, key=lambda k: (self.trials[k].outer_diameter, self.trials[k].length), default=None)

    def narrow(
        self, ratings: int, among: Mask | None = None, margin: float = 0.0, hope: float = _HOPE
    ) -> None:
        """Rate up to that many candidates, each promising to be the narrowest that passes with `margin` in hand.

        Where none promises to pass, one is still tried if its promised use of a limit is within `hope`.
        """
        among = np.ones_like(self._untried) if among is None else among
        for index in self._within(ratings, self._narrower(among, margin, hope)):
            self._try(index)

    def shorten(self, ratings: int) -> None:
        """Rate candidates that promise to pass at the best one's diameter, and to be shorter."""
        for _ in range(ratings):
            if (best := self.best()) is None:
                return
            alike = self._promised <= self.trials[best].outer_diameter
            open_ = (
                self._open & alike & (self._use <= 0.98) & (self.space.length < 0.9 * self.space.length[best])
            )
            if not open_.any():
                return
            self._try(_least(self.space.length + self._use, open_))

    def closest(self, diameter: float) -> Trial | None:
        """The rated trial within that diameter that comes nearest to passing."""
        uses = self.backlash_use
        within = [
            (max(trial.use, uses[index]), index)
            for index, trial in self.trials.items()
            if trial.rating and trial.outer_diameter <= diameter
        ]
        return self.trials[min(within)[1]] if within else None

    def press(self, ratings: int, diameter: float) -> None:
        """Rate the most promising candidates within that diameter, until one passes."""
        for _ in range(ratings):
            open_, best = self._untried & (self._promised > 0) & (self._promised <= diameter), self.best()
            if not open_.any() or (best is not None and self.trials[best].outer_diameter <= diameter):
                return
            self._try(_least(np.maximum(self._use, self.backlash_use), open_))

    @property
    def _open(self) -> Mask:
        return self._untried & (self.backlash_use <= 1)

    def _within(self, ratings: int, indices: Iterator[int]) -> Iterator[int]:
        """Those indices, until they have cost that many ratings. A candidate that cannot be built costs a third."""
        spent = 0.0
        while spent < ratings and (index := next(indices, None)) is not None:
            yield index
            spent += 1.0 if self.trials[index].rating else 1 / 3

    def _narrower(self, among: Mask, margin: float, hope: float) -> Iterator[int]:
        """Each miss asks for more in hand, so that a law which is too hopeful does not creep up in small steps."""
        misses = 0
        while (open_ := among & self._open).any():
            if (unknown := open_ & (self._promised == 0)).any():
                yield self._first_guess(unknown)
                continue
            best = self.best(among)
            if best is not None:
                open_ &= self._promised <= _SMALLER * self.trials[best].outer_diameter
            if (hopeful := open_ & (self._use <= 1 - margin - _CAUTION * misses)).any():
                # Of those about as narrow as the narrowest, the one with the most in hand.
                index = _least(
                    self._use, hopeful & (self._promised <= self._promised[hopeful].min() / _SMALLER)
                )
            elif best is None or (not margin and (open_ & (self._use <= hope)).any()):
                index = _least(self._use, open_)
            else:
                return
            yield index
            misses = 0 if self.trials[index].passed else misses + 1

    def _first_guess(self, unknown: Mask) -> int:
        """A middling candidate of the size that the torque suggests; larger after each that could not be rated."""
        space, request = self.space, self.space.request
        failures = sum(trial.rating is None for trial in self.trials.values())
        size = (22 if request.process.machined else 50) * np.cbrt(request.torque_nm) + 25
        off = np.abs(np.log(space.outer_diameter / (size * 1.15**failures)))
        near = unknown & (off <= off[unknown].min() + 0.03) & (space.element == space.element[unknown].max())
        return _least(np.linalg.norm(space.places - np.median(space.places[near], axis=0), axis=1), near)

    def _try(self, index: int) -> None:
        space = self.space
        trial = self.trials[index] = try_design(space.design(index))
        apart = ((space.places - space.places[index]) ** 2).sum(axis=1)
        alike = space.element == space.element[index]
        self._untried[index] = False
        if trial.rating is None:
            self._untried &= ~(alike & (apart < _SHUNNED**2))
            return
        weights, uses = alike / (apart + 1e-5) ** 2, dict[str, float]()
        for limit in trial.rating.limits:
            name = re.sub(r"^stage \d: |, row \d", "", limit.name)
            uses[name] = max(uses.get(name, 0.0), limit.utilisation or 0.0)
        for name, use in uses.items():
            if use > _LITTLE or (use and name in self._limits):
                self._limits.setdefault(name, _Corrected(self._strain(name))).learn(index, use, weights)
        wider = np.log(
            space.outer_diameter / space.outer_diameter[index]
        )  # the diameter depends on little else
        self._diameter.learn(index, trial.outer_diameter, alike / (wider**2 + 1e-4 * apart + 1e-8) ** 2)
        self._promised = self._diameter.values
        self._use = np.max([self._use * 0, *(each.values for each in self._limits.values())], axis=0)


def _least(values: Array, among: Mask) -> int:
    return int(np.argmin(np.where(among, values, np.inf)))
