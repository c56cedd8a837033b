"""A binary's azeotropes from its points alone, with no model.

One lies where y1 − x1 changes sign or, in a set without y, where T or P has an extreme.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from vlesym.errors import NotApplicable
from vlesym.fitting.boiling import FOUND
from vlesym.numeric.arithmetic import Arithmetic, Array, Number
from vlesym.reduction import scatter, uncertainty
from vlesym.reduction.reduced import Points
from vlesym.symbolic import objectives

NEIGHBOURS = 5
"""How many compositions the local curves pass among."""
CLEAR = 2
"""A difference counts if it is more than so many standard uncertainties."""
GAP, GAP_OVER_USUAL = 0.3, 3
"""No curve is drawn across a step in x1 that is wider than the first, and is so many times the
set's usual step. The liquid may well split there."""

Stretch = tuple[int, int, bool]
"""The first and last point about an azeotrope, and whether both are clear of it."""


def _crossings(gap: Array, errors: Array) -> Iterator[Stretch]:
    """Points that are not clear of y = x may change sides by chance, so they make one stretch."""
    sides, clear = (np.asarray(each, dtype=bool) for each in (gap > 0, abs(gap) > CLEAR * errors))
    marks = np.flatnonzero(clear).tolist()
    for first, last in pairwise(sorted({0, *marks, len(gap) - 1}) if marks else []):
        if clear[first] and clear[last]:
            if sides[first] != sides[last]:
                yield first, last, True
        elif len(set(sides[first : last + 1])) > 1:
            yield first, last, False


def _extremes(level: Array, error: Number) -> Iterator[Stretch]:
    """The stretch reaches to the nearest points that are clearly short of the extreme."""
    for height in (level, -level):
        top = int(np.argmax(height))
        short = np.flatnonzero(height < height[top] - CLEAR * 1.5 * error)
        if len(short) and short[0] < top < short[-1]:
            yield int(short[short < top][-1]), int(short[short > top][0]), True


@dataclass(frozen=True)
class _Local:
    """Some neighbouring points. The ``order``-th derivative of ``signal`` is zero among them."""

    ar: Arithmetic
    order: int
    x: Array
    signal: Array
    errors: Array
    level: Array

    def _weights(self, errors: Array, degree: int, at: Number) -> Array:
        """Row k gives the k-th Taylor coefficient of a least-squares polynomial, at one x."""
        design = np.array([(self.x - at) ** k / errors for k in range(degree + 1)]).T
        return self.ar.solve(design.T @ design, design.T / errors)

    def located(self, degree: int) -> Array | None:
        """x1, T or P there, and their errors. The last is for an error of 1 in each T or P."""
        ar, x, order = self.ar, self.x, self.order

        def value(at: Number) -> Number:
            return self._weights(self.errors, degree, at)[order] @ self.signal

        ends = [k for k in range(len(x) - 1) if value(x[k]) * value(x[k + 1]) <= 0]
        if degree <= order or not ends:
            return None
        k = min(ends, key=lambda k: abs(2 * k + 2 - len(x)))
        root = ar.root(value, x[k], x[k + 1])
        weights = self._weights(self.errors, degree, root)
        moved, slope = weights[order] * self.errors, (order + 1) * weights[order + 1] @ self.signal
        even = self._weights(x * 0 + 1, degree, root)[0]
        spreads = ar.sqrt(np.array([moved @ moved / slope**2, even @ even]))
        return np.array([root, even @ self.level, *spreads])


def _widened(x: Array, first: int, last: int) -> slice | None:
    """The neighbours on this side of any gap. None if the stretch itself crosses one."""
    steps = np.diff(np.asarray(x, dtype=float))
    gaps = np.flatnonzero(steps > max(GAP, GAP_OVER_USUAL * np.median(steps)))
    low, high = max(gaps[gaps < last], default=-1) + 1, min(gaps[gaps >= last], default=len(steps))
    if low > first or high - low < 2:
        return None
    middle = (x[first] + x[last]) / 2
    while last - first + 1 < min(NEIGHBOURS, high - low + 1):
        lower = last == high or (first > low and middle - x[first - 1] < x[last + 1] - middle)
        first, last = (first - 1, last) if lower else (first, last + 1)
    return slice(first, last + 1)


def _carried(points: Points, error: Number, find: str) -> Number:
    """An error in what is held moves T or P along the vapour-pressure curves, if they are known."""
    try:
        slopes = points.d_ln_psat_dT
    except NotApplicable:
        return 0
    per_kelvin = ((points.x * slopes).sum(axis=0) * points.P).sum() / len(points)
    return error * (per_kelvin if find == "P" else 1 / per_kelvin) if per_kelvin else 0


def azeotropes(liquids: Points) -> list[dict[str, Any]]:
    """Each from a parabola through ln α12 of the nearest points, and another through T or P.

    The uncertainty adds, to what the readings' own do, the difference that a cubic would make.
    """
    ar, reduced = liquids.ar, liquids.reduced
    has_y = reduced.mixtures.distinct >= 3
    points, find = reduced.mixtures if has_y else liquids, FOUND[reduced.kind]
    if points.distinct < 3 or (has_y and len(set(points.y[0] > points.x[0])) < 2):
        return []
    known = scatter.uncertainties(reduced)
    u = known.u
    other = "P" if find == "T" else "T"
    x, level = points.along_x(points.x[0]), points.along_x(getattr(points, find))
    held = getattr(points, other)
    held = held[0] + (held - held[0]).sum() / len(held)
    in_level = ar.sqrt(u[find] ** 2 + _carried(points, u[other], find) ** 2) + ar.epsilon
    if has_y:
        y = points.along_x(points.y[0])
        in_x, in_y = (uncertainty.of_fractions(points, name, u[name]) for name in "xy")
        in_gap = points.along_x(ar.sqrt(points.T * 0 + in_x**2 + in_y**2)) + ar.epsilon
        signal, (_, by_y) = ar.linearise(objectives.ln_relative_volatility, (0, 1), x, y)
        errors, stretches = in_gap * by_y, _crossings(y - x, in_gap)
    else:
        signal, errors, stretches = level, x * 0 + in_level, _extremes(level, in_level)
    found = []
    for first, last, resolved in stretches:
        if (near := _widened(x, first, last)) is None:
            continue
        local = _Local(ar, int(not has_y), x[near], signal[near], errors[near], level[near])
        if (best := local.located(2)) is None:
            continue
        rival = local.located(3 if len(local.x) > 3 else 1)
        doubt = best[:2] * ar.number(None) if rival is None else rival[:2] - best[:2]
        spreads = ar.sqrt(doubt**2 + (best[2:] * np.array([1, in_level])) ** 2)
        at = {find: best[1], other: held}
        found.append(
            {
                "x1": best[0],
                "T": at["T"],
                "P": at["P"],
                "uncertainty": {"x1": spreads[0], find: spreads[1]},
                "resolved": resolved,
                "rests_on": known.described,
            }
        )
    return sorted(found, key=lambda each: each["x1"])
