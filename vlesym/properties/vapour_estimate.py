"""A vapour pressure for a compound that no table covers: a likely curve through one known point."""

import math
from dataclasses import replace
from fractions import Fraction

from vlesym.data import compounds, units
from vlesym.data.dataset import Component, Correlation
from vlesym.literature import Cited, sources_of
from vlesym.properties import constants, reliability, shipped
from vlesym.properties.reliability import Doubt
from vlesym.properties.vapour_tables import LN_ATM, Choice, Span, credible_tables
from vlesym.symbolic.constants import VALUES, R

TROUTON = Fraction("11.5")
"""Δh/(R Tb) from the slopes of the tables at 1 atm: the median over a sample of 487 compounds."""
OF_A_BOILING_POINT = (0.3, 0.05)
"""The uncertainty of ln P at a tabulated boiling point: from one source, and from several."""
DRIFT_OF_TROUTON = 0.15
"""Ambrose and Walton's curve strays no faster than an extrapolated table. This one does."""

State = tuple[Fraction, Fraction]


def _through(component: Component, T: Fraction, P: Fraction, top: Fraction) -> Correlation:
    compound = compounds.find(component)
    Tc, Pc = (
        constants.constant(component, name) or (compound and constants.estimated(compound, name))
        for name in ("critical_temperature", "critical_pressure")
    )
    if Tc and Pc and top < Tc and (omega := constants.omega_through(Tc, Pc, T, P)) is not None:
        source = Cited("Ambrose and Walton's equation", "ambrose-1989")
        return Correlation("ambrose-walton", (Tc, Pc, omega), source, T, T)
    entropy = TROUTON + Fraction(round((LN_ATM - math.log(P)) * 1000), 1000)
    heat = entropy * Fraction(VALUES[R]) * T
    return Correlation("clausius-clapeyron", (T, P, heat), "Trouton's rule", T, T)


def estimate(component: Component, span: Span) -> tuple[Choice, State | None] | None:
    """The curve, and the measured point that it starts from, if there is one.

    That is the work's own point nearest to the set, or else the normal boiling point. A boiling
    point by group contribution is never used.
    """
    compound, middle = compounds.find(component), (span[0] + span[1]) / 2
    own = min(component.vapour_pressure_points, key=lambda p: abs(p[0] - middle), default=None)
    if own:
        (T, P), start, level = own, "the work's own pure point", reliability.OF_OWN_POINTS
    elif compound and (boiling := constants.checked(compound, "boiling_point")):
        T, P = boiling.value, units.size("atm", "pressure")
        start = f"the boiling point of {compound.name} [{compound.cas}]"
        level = OF_A_BOILING_POINT[is_sure := boiling.is_sure]
    else:
        return None
    curve = _through(component, T, P, span[1])
    if compound and not own and not is_sure:
        # A lone value may be a boiling point under reduced pressure: Tc or a table then shows it.
        refuted = shipped.correlations(compound, "vapour_pressures") and not credible_tables(
            compound
        )
        if refuted or curve.equation != "ambrose-walton":
            return None
    source = f"estimated by {curve.source} from {start}, {float(T):.2f} K"
    correlation = replace(curve, source=Cited(source, *sources_of(curve.source)))
    drift = DRIFT_OF_TROUTON * (curve.equation != "ambrose-walton")
    return Choice(correlation, Doubt(0, level, drift)), own
