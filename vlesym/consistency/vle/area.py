"""Redlich and Kister's area test: ∫ ln(γ1/γ2) dx1 vanishes, but for the heat of mixing."""

import numpy as np

from vlesym.consistency.shared import propagation
from vlesym.consistency.shared.common import require_span, show, verdict
from vlesym.consistency.shared.criterion import Criterion, too_close
from vlesym.consistency.shared.method import Column, Method, Reads, Result
from vlesym.consistency.vle import legendre
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import Arithmetic, Array, Number
from vlesym.numeric.polynomials import lobes
from vlesym.reduction.enthalpy import at_one_temperature, heat_assumption, heat_of_set
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import area as formulas
from vlesym.symbolic import series as series_formulas

LIMITS = {"isobaric": 10, "isothermal": 2}
FAR_END = 0.1
"""A series that is extrapolated further than this to a pure end gets a warning."""
NEAR_IDEAL = 0.1
"""Below this total area the per cent mostly measures scatter."""
IDEAL = 0.001
"""Below this total area, ln(γ1/γ2) is zero to the four decimals that data are typed with."""


def areas(ar: Arithmetic, coefficients: Array) -> tuple[Number, Number, Number]:
    """The net area, the total area and the per cent of a Legendre series."""
    return _with_slopes(ar, coefficients)[0]


def _with_slopes(
    ar: Arithmetic, coefficients: Array
) -> tuple[tuple[Number, Number, Number], Array]:
    """The three, and their derivatives by the coefficients. A root may move without effect."""
    edges, signed = lobes(ar, coefficients)
    net, total = coefficients[0], abs(signed).sum()
    percent, (by_net, by_total) = ar.linearise(formulas.percent, (0, 1), net, total)
    integrals = ar.eval(series_formulas.legendre_integrals, edges, terms=len(coefficients))
    of_total = np.diff(integrals) @ np.where(signed < 0, -1, 1)
    of_net = integrals[:, -1]
    return (net, total, percent), np.array(
        [of_net, of_total, of_net * by_net + of_total * by_total]
    )


def uncertain_areas(reduced: Reduced, coefficients: Array, gradients: Array) -> tuple[tuple, Array]:
    """``areas`` and their standard uncertainties, given the coefficients' gradients."""
    values, slopes = _with_slopes(reduced.ar, coefficients)
    return values, propagation.standard(reduced, np.tensordot(slopes, gradients, axes=1))


@once
def corrected_series(reduced: Reduced) -> Array | None:
    """The Legendre series of an isobar with the heat term taken out, if H^E is known."""
    series = legendre.fit(reduced)
    if heat_of_set(reduced) is None:
        return None
    return reduced.ar.least_squares(series.design, at_one_temperature(reduced).ln_ratio)


@once
def run(reduced: Reduced) -> Result:
    r"""Redlich and Kister's area test: ln(γ1/γ2) must enclose no net area.

    The net area may be 10 % of the total on an isobar, and 2 % on an isotherm. A known heat of
    mixing is taken out first.

    .. math::
        \int_0^1 \ln \frac{\gamma_1}{\gamma_2} \, dx_1 = 0

    Returns:
        ``net`` and ``total``, which have no unit, and ``percent``.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "area").tests["area"].statistic
        'net area -0.0567: 7.2 ± 0.3 % of total'

    References:
        * Redlich, O.; Kister, A. T. Ind. Eng. Chem. 1948, 40, 345-348. doi:10.1021/ie50458a036.
    """
    series = legendre.fit(reduced)
    require_span(series.points.x[0])
    names, gradients = ["net", "total", "percent"], legendre.gradients(reduced)
    (net, total, percent), u = uncertain_areas(reduced, series.coefficients, gradients)
    values = {"net": net, "total": total, "percent": percent}
    uncertainties = dict(zip(names, u, strict=True))
    if (corrected := corrected_series(reduced)) is not None:
        (net, total, percent), u = uncertain_areas(reduced, corrected, gradients)
        uncertainties |= {f"{name}_corrected": each for name, each in zip(names, u, strict=True)}
        values |= {"net_corrected": net, "total_corrected": total, "percent_corrected": percent}
        values["heat_term"] = values["net"] - net
    if not reduced.ar.isfinite(total):
        raise NotApplicable("the series has no finite area")

    reach = float(max(series.points.x[0].min(), series.points.x[1].min()))
    if round(reach, 12) > FAR_END:
        reduced.warn(f"The area tests extrapolate over {reach:.2f} in x1 to reach a pure end.")
    limit = LIMITS[reduced.kind]
    criteria = [Criterion("percent", values["percent"], limit, uncertainties["percent"])]
    if corrected is not None:
        criteria.insert(0, Criterion("percent_corrected", percent, limit, u[2]))
    statistic = f"net area {show(net, '.4f')}"
    if total < IDEAL:
        passed, reason = True, f"The total area is below {IDEAL}: γ1 = γ2 throughout."
    else:
        passed = criteria[0].met
        statistic = f"{statistic}: {show(percent, '.1f')} ± {show(u[2], '.1f')} % of total"
        reason = f"The net area is {show(percent, '.1f')} % of the total"
        reason += " after the heat of mixing is taken out." if corrected is not None else "."
        if not passed and total < NEAR_IDEAL:
            reason += " The mixture is nearly ideal, so weigh the net area and not the per cent."
        elif not passed and reduced.kind == "isobaric" and corrected is None:
            reason += " The heat of mixing may be the cause: give '# excess enthalpy'."
    return Result(
        verdict(passed),
        reason,
        statistic=statistic + (", with H^E" if corrected is not None else ""),
        limit=f"≤ {limit} %",
        values=values,
        uncertainties=uncertainties,
        too_close=total >= IDEAL and too_close(criteria[0]),
        criteria=criteria,
        assumptions={"terms": len(series.coefficients), **heat_assumption(reduced)},
    )


METHOD = Method(
    "area",
    "Area (Redlich-Kister)",
    run,
    sources=["redlich-1948"],
    columns=[Column("percent", "net area/%", 1), Column("percent_corrected", "with H^E/%", 1)],
    summary=["net", "percent", "percent_corrected"],
    reads=Reads.X_GAMMA,
)
