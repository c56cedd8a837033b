"""Warnings about a vapour-liquid set that no single test would give."""

import contextlib

import numpy as np

from vlesym.data import compounds, matching
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import FLOAT64
from vlesym.properties import vapour_pressure
from vlesym.reduction import printed
from vlesym.reduction.reduced import Reduced

LARGEST_RATIO = 1.25
"""Between the file's vapour pressure and a table's."""
LARGEST_ACTIVITY = 1.05
PLAUSIBLE_HEATS = (1_000, 300_000)


def _given(reduced: Reduced, i: int, T: float) -> float | None:
    """The vapour pressure by the file's equation or column, if it has one."""
    if equation := reduced.data.components[i].vapour_pressure:
        return float(vapour_pressure.from_correlation(FLOAT64, equation)(T))
    if any(reduced.properties.column(i)):
        with contextlib.suppress(NotApplicable):
            return float(reduced.properties.vapour_pressure(i)(reduced.ar.number(T)))
    return None


def _of_range(reduced: Reduced, i: int) -> None:
    equation, T = reduced.data.components[i].vapour_pressure, np.asarray(reduced.T, dtype=float)
    if equation and (T.min() < (equation.T_min or 0) or T.max() > (equation.T_max or np.inf)):
        reduced.warn(f"The set reaches outside the stated range of vapour pressure {i + 1}.")


def _of_constants(reduced: Reduced) -> None:
    data, T = reduced.data, float(np.asarray(reduced.T, dtype=float).mean())
    for i, (component, name) in enumerate(zip(data.components, data.names, strict=True), 1):
        _of_range(reduced, i - 1)
        heat = component.heat_of_vaporization
        if heat is not None and not PLAUSIBLE_HEATS[0] < heat < PLAUSIBLE_HEATS[1]:
            reduced.warn(
                f"A heat of vaporization of {float(heat):g} J/mol is implausible: check its unit."
            )
        if (given := _given(reduced, i - 1, T)) and (compound := compounds.find(component)):
            tabulated = vapour_pressure.tabulated_at(compound, T)
            if tabulated and not 1 / LARGEST_RATIO < given / tabulated < LARGEST_RATIO:
                reduced.warn(
                    f"At {T:.1f} K the file gives component {i} a vapour pressure of "
                    f"{given / 1000:.4g} kPa, but that of {name} is {tabulated / 1000:.4g} kPa: "
                    "check the name, and the constants' base, signs and units."
                )


def _of_activities(reduced: Reduced) -> None:
    points = reduced.mixtures
    with contextlib.suppress(NotApplicable):
        activities = np.asarray(points.y * points.P / points.f, dtype=float)
        highest = np.sort(activities.max(axis=0, initial=0))
        if len(highest) > 2 and highest[-3] > LARGEST_ACTIVITY:  # Not one or two bad points.
            reduced.warn(
                f"An activity x γ reaches {highest[-1]:.3g}, but is at most 1 in a stable liquid: "
                "the liquid splits, or a vapour pressure or the vapour is wrong."
            )


def warn_of_oddities(reduced: Reduced) -> None:
    if len(set(matching.identities(reduced.data))) < len(reduced.data.components):
        reduced.warn("Two of the components are the same compound.")
    if reduced.has_temperatures:
        _of_constants(reduced)
    _of_activities(printed.for_gamma(reduced))
