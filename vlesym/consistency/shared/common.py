"""Preconditions and small steps that many tests share."""

from typing import Any

import numpy as np

from vlesym.consistency.shared.method import Verdict
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import Arithmetic, Array, Number
from vlesym.numeric.statistics import median_scale
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic.nist import FULL

LONGEST_STATISTIC, LONGEST_LIMIT = 52, 20
"""The characters that a result's two short texts may take, to leave each test one line."""


def require_kind(reduced: Reduced, *kinds: str) -> None:
    if len(reduced.T) == 1:
        raise NotApplicable("too few points: the set has only one")
    if reduced.kind not in kinds:
        raise NotApplicable(f"needs an {' or '.join(kinds)} set, and this one is {reduced.kind}")


def require_binary(reduced: Reduced) -> None:
    if (size := len(reduced.data.components)) != 2:
        raise NotApplicable(f"needs a binary set, and this one has {size} components")


def require_points(points: Points, least: int) -> Points:
    """The points, if there are enough at different compositions."""
    reduced = points.reduced
    if not len(points):
        for phase, values in (("liquid", reduced.x), ("vapour", reduced.y)):
            if not reduced.ar.isfinite(values).any():
                raise NotApplicable(f"needs the {phase} composition, which the set does not give")
    count = points.distinct if len(points.x) == 2 else len(set(zip(*points.x, strict=True)))
    if count < least:
        raise NotApplicable(
            f"too few points: needs {least} mixtures of different composition, "
            f"and the set has {count}"
        )
    return points


def binary_curve(reduced: Reduced, least: int = 5) -> Points:
    """The T-P-x-y mixture points of a binary isobar or isotherm."""
    require_binary(reduced)
    require_kind(reduced, "isobaric", "isothermal")
    return require_points(reduced.mixtures, least)


def require_span(z1: Array) -> None:
    """A test over the whole range needs data over more than half of it."""
    span = float(z1.max() - z1.min())
    if round(span, 12) <= 0.5:
        raise NotApplicable(f"needs the composition to span more than 0.5, and it spans {span:.2f}")


def nist_curve(reduced: Reduced) -> Points:
    """``binary_curve`` under NIST's preconditions."""
    points = binary_curve(reduced)
    require_coverage(points.x[0])
    return points


def require_coverage(z1: Array) -> None:
    """NIST's rules: a span of more than 0.5, with no gap of more than 0.8."""
    require_span(z1)
    gap = np.diff(np.sort(np.asarray(z1, dtype=float))).max()
    if round(gap, 12) > 0.8:
        raise NotApplicable(f"needs no gap of more than 0.8 in composition, and has {gap:.2f}")


def verdict(passed: bool) -> Verdict:
    return Verdict.PASS if passed else Verdict.FAIL


def mean(values: Array) -> Any:
    """Over the last axis."""
    return values.sum(axis=-1) / values.shape[-1]


def mean_percent(residuals: Array) -> Any:
    """Their mean size, as a per cent."""
    return 100 * mean(abs(residuals))


def running_sum(ar: Arithmetic, steps: Array) -> Array:
    """From 0, so that there is one value more than steps."""
    return np.concatenate([ar.zeros(1), np.cumsum(steps)])


def rms(points: Points, values: Array) -> Number:
    return points.ar.sqrt(mean(values * values))


def stands_out(residuals: Array, floor: Any) -> Array:
    """Which residuals exceed both ``floor`` and three robust standard deviations of them all."""
    size = abs(np.asarray(residuals, dtype=float))
    return size > max(float(floor), 3 * median_scale(size))


def show(value: Number, spec: str = ".3g") -> str:
    """A number for a sentence: never as −0.000, and never with dozens of digits."""
    spec = spec.replace(".", "z.")
    return format(float(value), spec if abs(value) < 10**7 else ".1e")


def nist_factor(F: Number, most: Any = FULL) -> str:
    """The sentence that ends the reason of each of NIST's tests."""
    return f"NIST's factor is {show(F, '.2f')} of a possible {show(most)}."
