"""A fitted model over one set: its bubble points and, along a binary's isobar or isotherm, its
bubble curve and its azeotropes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from vlesym.fitting.spread import Spread, Values
from vlesym.mixtures.azeotropes import GRID, Azeotrope, crossings
from vlesym.mixtures.equilibrium import Saturation
from vlesym.numeric.arithmetic import FLOAT64, Array, Number
from vlesym.reduction.reduced import Points

FOUND = {"isobaric": "T", "isothermal": "P"}
"""What varies along a set of each kind."""


@dataclass(frozen=True)
class Calculated:
    """The bubble points at a set's measured liquids. NaN where there is none."""

    find: str
    """``T`` or ``P``: the one that is calculated."""
    values: Array
    y: Array
    splits: Array
    columns: dict[str, Array]
    """What else is listed of each point."""
    assumptions: dict[str, str]


class Boiling(ABC):
    """It is searched in float64, and what is found is refined in the points' own arithmetic."""

    def __init__(self, points: Points, spread: Spread) -> None:
        self.points, self.spread, self.ar = points, spread, points.ar
        self.find = FOUND.get(points.reduced.data.kind, "P")
        held = points.P if self.find == "T" else points.T
        self.held = held[0] + (held - held[0]).sum() / len(held)

    @property
    def has_curve(self) -> bool:
        return len(self.points.x) == 2 and self.points.reduced.data.kind in FOUND

    @abstractmethod
    def at_points(self) -> Calculated:
        """In the points' arithmetic."""

    @abstractmethod
    def ln_K(self, values: Values, x: Array, y: Array, T: Array, P: Array) -> Array:
        """In the points' arithmetic, with these parameters."""

    @abstractmethod
    def bubble(self, x: Array, T: Array, P: Array, values: Values | None = None) -> Saturation:
        """In float64, from a guess at what varies; with other parameters, if given."""

    @abstractmethod
    def splits(self, x: Array, T: Array, P: Array) -> Array:
        """In float64: whether each liquid would split."""

    @cached_property
    def three_phases(self) -> list[Saturation]:
        """In float64: each vapour that meets two liquids, which are the two columns."""
        return []

    def _rounded_state(self, varying: Array) -> tuple[Array, Array]:
        return Azeotrope(FLOAT64, self.find, float(self.held)).state(varying)

    @cached_property
    def curve(self) -> Saturation:
        """The bubble points of one liquid, whether or not it is stable."""
        seen, varying = (
            FLOAT64.array(v) for v in (self.points.x[0], getattr(self.points, self.find))
        )
        order = np.argsort(seen, kind="stable")
        guess = np.interp(GRID, seen[order], varying[order])
        return self.bubble(np.array([GRID, 1 - GRID]), *self._rounded_state(guess))

    def uncertainty(self, spread: Spread) -> dict[str, Array]:
        """The standard error of y1, and of T or P, along the curve. ``spread`` is in float64."""
        curve = self.curve

        def along(values: Values) -> Array:
            found = self.bubble(curve.x, curve.T, curve.P, values)
            return np.concatenate([found.y[0], getattr(found, self.find)])

        return dict(zip(("y1", self.find), np.split(spread.of(along), 2), strict=True))

    def drawn(self) -> dict[str, Any]:
        """What a figure shows: x1, y1, T and P along the curve, the same of three phases, and the
        measured pure components, which are not fitted."""

        def columns(found: Saturation) -> dict[str, Array]:
            return {"x1": found.x[0], "y1": found.y[0], "T": found.T, "P": found.P}

        ends = {1: self.points.reduced.pure(0), 0: self.points.reduced.pure(1)}
        pure = [
            {"x": x1, "y": x1, "T": T, "P": P}
            for x1, end in ends.items()
            for T, P in zip(end.T, end.P, strict=True)
        ]
        three_phases = [*map(columns, self.three_phases)]
        return columns(self.curve) | {"three_phases": three_phases, "pure": pure}

    def azeotropes(self) -> list[dict[str, Any]]:
        """Those of one stable liquid, and those whose vapour lies between two liquids."""
        found = [
            self._refined([x1], at)
            for x1, at in crossings(self.curve, self.find)
            if not self.splits(np.array([[x1], [1 - x1]]), *self._rounded_state(np.array([at])))[0]
        ]
        for each in self.three_phases:
            if each.x[0, 0] < each.y[0, 0] < each.x[0, 1]:
                found.append(self._refined([each.y[0, 0], *each.x[0]], getattr(each, self.find)[0]))
        return sorted(filter(None, found), key=lambda each: each["x1"])

    def _refined(self, fractions: list[float], varying: float) -> dict[str, Any] | None:
        ar, azeotrope = self.ar, Azeotrope(self.ar, self.find, self.held)
        ln_K = partial(self.ln_K, self.spread.values)
        if (found := azeotrope.solved(ln_K, fractions, varying)) is None:
            return None

        def moved(direction: Array, step: Number) -> Array:
            return azeotrope.residuals(ln_K, found + direction[:, None] * step)[:, 0]

        sizes = ar.array([*(min(each, 1 - each) for each in fractions), 1])
        slopes = np.array([ar.derivative(partial(moved, d)) for d in np.diag(sizes)]).T / sizes
        inverse = ar.solve(slopes, ar.array(np.eye(len(sizes), dtype=int)))
        errors = self.spread.of(
            lambda values: inverse @ azeotrope.residuals(partial(self.ln_K, values), found)[:, 0]
        )
        x1, *liquids, _ = found[:, 0]
        [T], [P] = azeotrope.state(level := ar.exp(found[-1]))
        return {
            "x1": x1,
            "T": T,
            "P": P,
            "uncertainty": {"x1": errors[0], self.find: errors[-1] * level[0]},
            "liquids": liquids or None,
            "extrapolated": not self.points.x[0].min() <= x1 <= self.points.x[0].max(),
        }
