"""Herington's area test, as NIST applies it.

The factor uses |D − J|, as NIST's does. The verdict uses D − J: J bounds what the heat of mixing
can add to D, so a D below J is no fault, and perfect wide-boiling data would otherwise fail.
"""

import numpy as np

from vlesym.consistency.shared import propagation
from vlesym.consistency.shared.common import (
    nist_curve,
    nist_factor,
    require_points,
    show,
    verdict,
)
from vlesym.consistency.shared.criterion import COVERAGE, Criterion, too_close
from vlesym.consistency.shared.method import Column, Method, Option, Reads, Result
from vlesym.consistency.vle import area
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import Array, Number
from vlesym.numeric.polynomials import legendre_design, nested_misfits
from vlesym.reduction.enthalpy import excess_enthalpy
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic import nist as formulas
from vlesym.symbolic import series

ORDER = Option("herington.order", "best", ("best", 2, 3, 4, 5, 6), "order of the polynomial")
RANGE = Option("herington.range", "whole", ("whole", "data"), "whether ΔT includes the pure ends")
J_FORM = Option(
    "herington.J",
    "herington",
    ("herington", "wisniak", "wisniak-slides"),
    "J from ΔT alone, or from H^E and G^E with the constant 50 or 150",
)
RULE = Option("herington.rule", "one-sided", ("one-sided", "two-sided"), "judge D − J, or |D − J|")
LIMITS = {"isothermal": 5, "isobaric": 10}
SMALL_NET = "0.03"


@once
def polynomial(reduced: Reduced) -> tuple[Array, Array]:
    """The design and Legendre coefficients of the order with the best adjusted R².

    There are at least two points for each order, or the ends would swing wildly.
    """
    points, ar = nist_curve(reduced), reduced.ar
    chosen = ORDER.of(reduced)
    orders = range(2, min(6, points.distinct // 2) + 1) if chosen == "best" else [chosen]
    design = legendre_design(ar, require_points(points, max(orders) + 1).x, max(orders) + 1)
    misfits = nested_misfits(design, points.ln_ratio)
    order = min(orders, key=lambda k: misfits[k] / max(len(points) - k - 1, 1))
    return design[:, : order + 1], ar.least_squares(design[:, : order + 1], points.ln_ratio)


def _allowance(points: Points) -> Number:
    reduced, ar = points.reduced, points.ar
    T = reduced.T
    if RANGE.of(reduced) == "whole":
        T = np.concatenate([T, reduced.boiling_points])
    if J_FORM.of(reduced) == "herington":
        return ar.eval(formulas.herington_J, T.min(), T.max())
    enthalpy = excess_enthalpy(reduced)
    if enthalpy is None:
        raise NotApplicable("Wisniak's J needs H^E: add '# excess enthalpy' above the table")
    mean = ar.integrate(
        lambda x: ar.eval(series.redlich_kister, x, 1 - x, enthalpy.coefficients), 0, 1
    )
    extreme = int(np.argmax(abs(points.g)))
    constant = 50 if J_FORM.of(reduced) == "wisniak" else 150
    return ar.eval(
        formulas.wisniak_J, T.min(), T.max(), mean, points.g[extreme], points.T[extreme], constant
    )


@once
def run(reduced: Reduced) -> Result:
    r"""Herington's area test, with an allowance J for the heat of mixing on an isobar.

    A and B are the areas above and below the axis of ln(γ1/γ2) against x1. An isobar passes if D −
    J is at most 10, and an isotherm if D is at most 5.

    .. math::
        D = 100 \frac{|A - B|}{A + B}, \qquad J = 150 \frac{T_\mathrm{max} -
        T_\mathrm{min}}{T_\mathrm{min}}

    Returns:
        ``D`` and ``J`` in per cent, with T in kelvin; and the factor ``F``.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "herington").tests["herington"].statistic
        'areas differ by D = 7.5 %; heat allows J = 14.3 %'

    References:
        * Herington, E. F. G. J. Inst. Pet. 1951, 37, 457-470.
        * Kang, J. W.; Diky, V.; Chirico, R. D.; Magee, J. W.; Muzny, C. D.; Abdulagatov, I.;
          Kazakov, A. F.; Frenkel, M. J. Chem. Eng. Data 2010, 55, 3631-3640.
    """
    ar, (design, coefficients) = reduced.ar, polynomial(reduced)
    gradients = propagation.of_ratio_series(reduced.mixtures, design)
    (net, total, D), (u_net, _, u_D) = area.uncertain_areas(reduced, coefficients, gradients)
    D = ar.number(0) if total < area.IDEAL else D
    limit = LIMITS[reduced.kind]
    assumptions = {"order": len(coefficients) - 1}
    if reduced.kind == "isothermal":
        J, excess = None, D
        small = ar.number(SMALL_NET)
        criteria = [Criterion("D", D, limit, u_D), Criterion("net", abs(net), small, u_net)]
        passed = criteria[0].met or abs(net) < small
        sure = abs(net) + COVERAGE * u_net < small
        close = not sure and any(map(too_close, criteria)) and D + COVERAGE * u_D > limit
        statistic, bound = f"the two areas differ by D = {show(D, '.1f')} %", f"≤ {limit} %"
        reason = f"D is {show(D, '.1f')}, and the net area is {show(net, '.4f')}."
        if passed and limit < D:
            statistic = f"net area only {show(net, '.3f')}, though {show(D, '.1f')} % of the total"
            bound = f"net area < {SMALL_NET}"
    else:
        J = _allowance(nist_curve(reduced))
        excess, two_sided = D - J, RULE.of(reduced) == "two-sided"
        criteria = [Criterion("D_minus_J", abs(excess) if two_sided else excess, limit, u_D)]
        passed, close = criteria[0].met, too_close(*criteria)
        statistic = f"areas differ by D = {show(D, '.1f')} %; heat allows J = {show(J, '.1f')} %"
        bound = f"{'|D − J|' if two_sided else 'D − J'} ≤ {limit} %"
        reason = f"D is {show(D, '.1f')}, and the heat of mixing may explain J = {show(J, '.1f')}."
        if excess < -limit:
            reason += " NIST's factor takes |D − J|, and so marks the set down for its wide range."
        assumptions |= {each.name.split(".")[1]: each.of(reduced) for each in (RANGE, J_FORM, RULE)}
    F = ar.eval(formulas.factor, (excess,), limit)
    return Result(
        verdict(passed),
        f"{reason} {nist_factor(F)}",
        statistic=statistic,
        limit=bound,
        values={"D": D, "J": J, "F": F, "net": net, "total": total},
        uncertainties={"D": u_D, "net": u_net},
        too_close=total >= area.IDEAL and close,
        criteria=criteria,
        assumptions=assumptions,
    )


METHOD = Method(
    "herington",
    "Herington (NIST)",
    run,
    sources=["herington-1951", "kang-2010"],
    columns=[Column("D", "D/%", 1), Column("J", "J/%", 1)],
    summary=["D", "J"],
    reads=Reads.X_GAMMA,
    options=[ORDER, RANGE, J_FORM, RULE],
)
