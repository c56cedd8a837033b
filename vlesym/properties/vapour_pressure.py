"""Choose and evaluate a component's vapour pressure for one data set."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from vlesym.data import compounds
from vlesym.data.dataset import Component, Correlation
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import Arithmetic, Array, Number, Values
from vlesym.properties import constants, reliability, vapour_estimate, vapour_tables
from vlesym.properties.reliability import Doubt
from vlesym.properties.vapour_tables import Choice, Span, beyond, credible_tables
from vlesym.symbolic import vapour_pressure as formulas

__all__ = ["VapourPressure", "choose", "credible_tables", "from_correlation", "tabulated_at"]

OWN_POINTS_REACH = 5
"""By how many kelvin a work's own vapour pressures are extrapolated in preference to a table."""
OWN_POINTS_SCATTER = 0.03
"""The RMS in ln P beyond which those points are not one curve."""
FAR_EXTRAPOLATION = 20
"""Beyond this many kelvin outside its range, an equation is no longer a reference."""
TABLES_DISAGREE = 0.03
NO_DOUBT = Doubt()


class NoneKnown(NotApplicable):
    """The component has a vapour pressure, but nothing says what it is."""


@dataclass(frozen=True)
class VapourPressure:
    """An equation of ``symbolic.vapour_pressure`` with its numbers, and where they came from."""

    ar: Arithmetic
    equation: str
    coefficients: tuple[Number, ...]
    origin: str
    warnings: tuple[str, ...] = ()
    span: tuple[float, float] | None = None
    """The temperatures that the equation is stated for."""
    ln_factor: Number = 0
    tables: int = 0
    """How many independent tables agree with it over the set's span, itself included.

    A fit to a reference equation counts as at least 2. It is 0 if the curve is from no table.
    """
    spread: float = 0.0
    """The median distance of the other tables in ln P, where that is largest."""
    uncertainty: Fraction = Fraction(0)
    """The root mean square of ``uncertainty_at`` over the set's span."""
    doubt: Doubt = NO_DOUBT
    """The file's own equation is taken at its word, within its range."""
    estimated: bool = False
    """An estimate is no reference to judge a set by. Its ``span`` is the point it starts from."""

    def ln_and_slope(self, T: Values) -> tuple[Any, Any]:
        """ln(P/Pa) and d ln P/dT."""
        ln_P, slope = self.ar.eval(
            formulas.ln_pressure, T, self.coefficients, equation=self.equation
        )
        return ln_P + self.ln_factor, slope

    def __call__(self, T: Values) -> Any:
        return self.ar.exp(self.ln_and_slope(T)[0])

    def beyond(self, T: Number) -> float:
        """How many kelvin T lies outside the equation's stated range."""
        return max(0, self.span[0] - float(T), float(T) - self.span[1]) if self.span else 0

    def uncertainty_at(self, T: Number | Fraction) -> Fraction:
        """The standard uncertainty of ln P. It grows at low pressure, and outside the range."""
        return self.uncertainties([T])[0]

    def uncertainties(self, temperatures: Iterable[Number | Fraction]) -> list[Fraction]:
        T = np.array([*map(float, temperatures)])
        ln_P = vapour_tables.ln_and_slope(self.equation, self.coefficients, T)[0]
        ln_P = (ln_P + float(self.ln_factor)).tolist()
        return list(map(self.doubt.at, ln_P, map(self.beyond, T.tolist())))

    def over(self, span: Span | tuple[float, float]) -> "VapourPressure":
        """The same curve, with the ``uncertainty`` of these temperatures."""
        each = self.uncertainties((span[0], (span[0] + span[1]) / 2, span[1]))
        mean = math.hypot(*each) / math.sqrt(len(each))
        return replace(self, uncertainty=Fraction(round(mean * 100_000), 100_000))

    def boiling_point(self, P: Number, near: Number) -> Number:
        """The temperature at which the vapour pressure is P; NaN if there is none."""
        ar, T, target = self.ar, self.ar.number(near), self.ar.log(P)
        for _ in range(60):  # Newton's method in 1/T, in which ln P is nearly straight.
            ln_P, slope = self.ln_and_slope(T)
            if not slope > 0:  # Beyond the critical point, where some equations are undefined.
                T = T * 9 / 10
                continue
            step = (ln_P - target) / (slope * T)
            T = T / (1 + min(max(step, -ar.number(1) / 3), 1))
            if step * step < ar.epsilon / 100:
                return T
        return ar.number(None)

    def through(self, T: Array, P: Array, origin: str) -> "VapourPressure":
        """The same curve, scaled to pass through measured points."""
        shift = (self.ar.log(P) - self.ln_and_slope(T)[0]).sum() / len(P)
        span = (float(T.min()), float(T.max()))
        doubt = Doubt(throughout=reliability.OF_OWN_POINTS)
        return VapourPressure(
            self.ar, self.equation, self.coefficients, origin, (), span, self.ln_factor + shift,
            doubt=doubt,
        ).over(span)  # fmt: skip


def from_correlation(ar: Arithmetic, correlation: Correlation) -> VapourPressure:
    coefficients = tuple(ar.number(c) for c in correlation.coefficients)
    span = (float(correlation.T_min or 0), float(correlation.T_max)) if correlation.T_max else None
    return VapourPressure(ar, correlation.equation, coefficients, correlation.source, span=span)


def choose(ar: Arithmetic, component: Component, number: int, span: Span) -> VapourPressure:
    """The vapour pressure of component ``number`` (from 1) for temperatures in ``span``.

    In order: the file's equation, the same work's measurements, and a table that covers the span.
    Failing those, it is the least uncertain of the last two, extrapolated, and an estimate.
    """
    name = component.name or component.identifier or f"component {number}"
    given = component.vapour_pressure
    critical = component.critical_temperature
    if given is None:
        critical = constants.constant(component, "critical_temperature")
    if critical is not None and span[1] > critical:
        raise NotApplicable(
            f"{name} is supercritical (Tc = {float(critical):.1f} K), so it has no vapour pressure"
        )
    if given is not None:
        return from_correlation(ar, given).over(span)

    own = _from_measurements(ar, component.vapour_pressure_points, span)
    if own and _short(own, span) <= OWN_POINTS_REACH:
        return own
    compound = compounds.find(component)
    choice = vapour_tables.best(compound, span) if compound else None
    candidates = [each for each in (choice and _from_choice(ar, choice, span), own) if each]
    if all(_short(each, span) > FAR_EXTRAPOLATION for each in candidates):
        candidates += filter(None, [_estimated(ar, component, span)])
    if not candidates:
        raise NoneKnown(_how_to_supply(component, number))
    best = min(candidates, key=lambda each: each.uncertainty)
    warnings = []
    if best.estimated:
        warnings.append(
            f"The vapour pressure of {name} is only an estimate, uncertain by "
            f"{_percent(best)}, which can fail a test: give your own with '# antoine {number}'."
        )
    elif short := _short(best, span):
        warnings.append(
            f"No vapour-pressure correlation of {name} covers the set: "
            f"it is extrapolated by {short:.1f} K."
        )
    if best.spread > TABLES_DISAGREE:
        warnings.append(
            f"The tabulated vapour pressures of {name} differ by {100 * best.spread:.1f} %; "
            f"give your own with '# antoine {number}'."
        )
    return replace(best, warnings=tuple(warnings))


def _short(curve: VapourPressure, span: Span) -> float:
    """By how many kelvin the curve's range falls short of ``span``."""
    return round(max(curve.beyond(float(T)) for T in span), 1)


def _how_to_supply(component: Component, number: int) -> str:
    name, identity = component.name or component.identifier, compounds.identify(component)
    if identity.compound:
        problem = f"no credible vapour pressure is tabulated for {name}. Add"
    elif identity.doubt:
        problem = f"{identity.doubt}. Name one compound, or add"
    elif name:
        problem = f"'{name}' is not a known name or CAS number. Correct it, or add"
    else:
        problem = f"component {number} has no name. Add '# component {number}: NAME', or"
    return (
        f"{problem} '# antoine {number}: A, B, C (log10, kPa, K)' above the table "
        f"(for an isothermal set, '# vapour pressure {number}: VALUE kPa' is enough)"
    )


def tabulated_at(compound: compounds.Compound, T: float) -> float | None:
    """The vapour pressure from a table that covers T, to a kelvin or so."""
    span = (Fraction(round(T)),) * 2
    choice = vapour_tables.best(compound, span)
    if choice is None or beyond((table := choice.correlation).T_min, table.T_max, span):
        return None
    return math.exp(vapour_tables.ln_and_slope(table.equation, table.coefficients, T)[0])


def _from_choice(ar: Arithmetic, choice: Choice, span: Span) -> VapourPressure:
    curve = from_correlation(ar, choice.correlation)
    curve = replace(curve, doubt=choice.doubt, tables=choice.tables, spread=choice.spread)
    curve = curve.over(span)
    agreeing = f", {choice.tables} tables agree" * (choice.tables > 1)
    return replace(curve, origin=curve.origin + f"; ± {_percent(curve)}{agreeing}")


def _percent(curve: VapourPressure) -> str:
    return f"{float(f'{100 * float(curve.uncertainty):.2g}'):g} %"


def _estimated(ar: Arithmetic, component: Component, span: Span) -> VapourPressure | None:
    if (found := vapour_estimate.estimate(component, span)) is None:
        return None
    choice, point = found
    curve = replace(_from_choice(ar, choice, span), estimated=True)
    if point is None:
        return curve
    T, P = map(ar.number, point)  # To every digit, so that γ is 1 at the set's own end.
    return replace(curve, ln_factor=ar.log(P) - curve.ln_and_slope(T)[0])


def _from_measurements(
    ar: Arithmetic, points: Sequence[tuple[Fraction, Fraction]], span: Span
) -> VapourPressure | None:
    """ln P = A + B/T + C ln T through a work's own points, or the one value at its isotherm."""
    temperatures = sorted({T for T, _ in points})
    if not temperatures:
        return None
    origin = "the same work's own measurements"
    if len(temperatures) < 5 or temperatures[-1] - temperatures[0] < 10:
        at = [P for T, P in points if beyond(T, T, span) <= Fraction(1, 50)]
        if not at:
            return None
        value, doubt = ar.number(sum(at) / len(at)), Doubt(throughout=reliability.OF_OWN_POINTS)
        return VapourPressure(ar, "constant", (value,), origin, doubt=doubt).over(span)
    T, P = ar.array(points).T
    design = ar.eval(formulas.dippr_basis, T).T
    coefficients = ar.least_squares(design, ar.log(P))
    residuals = np.asarray(design @ coefficients - ar.log(P), dtype=float)
    if (scatter := float(np.sqrt(np.mean(residuals**2)))) > OWN_POINTS_SCATTER:
        return None
    curve = VapourPressure(ar, "dippr-101", (*coefficients, 0, 1), f"a fit to {origin}")
    reach = (float(temperatures[0]), float(temperatures[-1]))
    return replace(curve, span=reach, doubt=Doubt(reliability.OF_OWN_POINTS, scatter)).over(span)
