"""Which of a compound's tabulated vapour pressures to take, and how far the others bear it out.

All of it is in float64, so that both arithmetics make the same choice.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from vlesym.data import units
from vlesym.data.compounds import Compound
from vlesym.data.dataset import Correlation
from vlesym.numeric.arithmetic import FLOAT64, Array
from vlesym.properties import constants, reliability, shipped
from vlesym.properties.reliability import Doubt
from vlesym.symbolic import vapour_pressure as formulas

NEARLY = 5
"""Kelvin. A table that falls short of the set by this much more than the best is as good."""
VOTING_REACH = 30
"""A table that falls short by this much more than the best still has a say."""
AS_NEAR = 1.25
"""Within this factor of the least distance from the median, the preferred table is taken."""
AGREEMENT = Doubt(0.006, 0.008)
"""Two tables agree within 1 % at 100 kPa, 1.7 % at 10 kPa and 3.9 % at 1 kPa."""
COPY = 5e-4
"""Two equations of one form that lie this close, in ln P, come from one source."""
HIGHEST, FLATTEST = 2e8, 2
"""Mercury's critical pressure is below the first, and helium's d ln P/d ln T above the second."""
LN_ATM = math.log(units.size("atm", "pressure"))

Span = tuple[Fraction, Fraction]


class Choice(NamedTuple):
    correlation: Correlation
    doubt: Doubt
    tables: int = 0
    """How many independent tables agree with it, itself included."""
    spread: float = 0
    """The median distance of the other tables in ln P, where that is largest."""


class _Curve(NamedTuple):
    table: Correlation
    short: Fraction
    ln_P: Array
    """At the ends and the middle of the span."""


def beyond(low: Fraction | None, high: Fraction | None, span: Span) -> Fraction:
    """How many kelvin ``span`` reaches outside a range."""
    return max(Fraction(0), (low or 0) - span[0], span[1] - (high or span[1]))


def ln_and_slope(equation: str, coefficients: Sequence[Any], T: Any) -> Any:
    with FLOAT64.scope():
        numbers = tuple(map(float, coefficients))
        return FLOAT64.eval(formulas.ln_pressure, T, numbers, equation=equation)


def _is_possible(table: Correlation) -> bool:
    T = float((table.T_min or 0) + 3 * (table.T_max or 0)) / 4
    ln_P, slope = ln_and_slope(table.equation, table.coefficients, T)
    return bool(ln_P < math.log(HIGHEST) and slope * T > FLATTEST)


@functools.lru_cache(maxsize=1024)
def credible_tables(compound: Compound) -> tuple[Correlation, ...]:
    """The possible tables, without those that miss 1 atm at the boiling point by half or more.

    A few entries are in the wrong unit or for another compound. If several tables all miss, it is
    the boiling point that is in doubt.
    """
    tables = tuple(filter(_is_possible, shipped.correlations(compound, "vapour_pressures")))
    if (Tb := constants.tabulated(compound, "boiling_point")) is None:
        return tables

    def credible(table: Correlation) -> bool:
        if table.source == shipped.REFERENCE or beyond(table.T_min, table.T_max, (Tb, Tb)) > 100:
            return True
        ln_P = ln_and_slope(table.equation, table.coefficients, float(Tb))[0]
        return bool(abs(ln_P - LN_ATM) < math.log(1.5))

    kept = tuple(filter(credible, tables))
    return kept if kept or len(tables) < 2 else tables


def _is_copy(one: _Curve, other: _Curve) -> bool:
    """The collections of Antoine constants quote each other, or refit the same measurements."""
    a, b = one.table, other.table
    if not (a.equation.startswith("antoine") and b.equation.startswith("antoine")):
        return a.equation == b.equation and abs(one.ln_P - other.ln_P).max() < COPY
    same_range = abs(np.subtract(*(np.array([t.T_min, t.T_max], float) for t in (a, b)))).max() <= 1
    return same_range or abs(one.ln_P - other.ln_P).max() < COPY


def among(tables: Sequence[Correlation], span: Span) -> Choice | None:
    """A reference equation; else, of those that reach furthest, the one nearest to the median.

    The median keeps one bad table from deciding. The rough ones are in it only for want of others.
    """
    T = np.linspace(float(span[0]), float(span[1]), 3)
    curves = []
    for table in tables:
        ln_P, slope = ln_and_slope(table.equation, table.coefficients, T)
        if np.isfinite(ln_P).all() and (slope > 0).all():
            curves.append(_Curve(table, beyond(table.T_min, table.T_max, span), ln_P))
    if not curves:
        return None
    least = min(each.short for each in curves)
    voters: list[_Curve] = []
    for curve in sorted(curves, key=lambda each: each.short):
        if curve.short <= least + VOTING_REACH and not any(_is_copy(curve, v) for v in voters):
            voters.append(curve)
    nearest = [each for each in voters if each.short <= (least + NEARLY if least else 0)]
    is_reference = curves[0].table.source == shipped.REFERENCE and curves[0].short <= least + NEARLY
    if is_reference:
        chosen = curves[0]
    else:
        better = [each for each in voters if not each.table.source.endswith(shipped.ROUGH)]
        median = np.median([each.ln_P for each in (better if len(better) > 2 else voters)], axis=0)
        distance = np.array([abs(each.ln_P - median).max() for each in nearest])
        chosen = nearest[int(np.argmax(distance <= AS_NEAR * distance.min() + 1e-9))]

    gaps = [abs(each.ln_P - chosen.ln_P) for each in voters if each is not chosen]
    allowed = [float(AGREEMENT.at(ln_P)) for ln_P in chosen.ln_P]
    agreeing = 1 + sum(bool((gap <= allowed).all()) for gap in gaps)
    typical = np.quantile(gaps, 0.5, axis=0, method="lower") if gaps else np.zeros(1)
    scatter = float(typical.min()) if gaps else reliability.OF_A_LONE_TABLE
    if is_reference:
        doubt = Doubt(reliability.OF_A_REFERENCE, scatter if agreeing > 2 else 0)
        return Choice(chosen.table, doubt, max(2, agreeing))
    # The rest of the gap counts as the part that grows at low pressure.
    growing = float(typical.max() - scatter) / reliability.growth(chosen.ln_P[0])
    least_doubt = reliability.OF_SEVERAL_TABLES if agreeing > 2 else reliability.OF_TWO_TABLES
    doubt = Doubt(max(least_doubt, growing), scatter)
    return Choice(chosen.table, doubt, agreeing, float(typical.max()))


@functools.lru_cache(maxsize=256)
def best(compound: Compound, span: Span) -> Choice | None:
    """The compound's best table for these temperatures, with a source that names the compound."""
    if (choice := among(credible_tables(compound), span)) is None:
        return None
    source = choice.correlation.source + f" for {compound.name} [{compound.cas}]"
    return choice._replace(correlation=replace(choice.correlation, source=source))
