"""Fredenslund's test: predict y from T, P and x alone, and compare it with the measured y."""

import numpy as np

from vlesym.consistency.shared import fits, propagation
from vlesym.consistency.shared.common import (
    binary_curve,
    mean,
    require_points,
    require_span,
    show,
    stands_out,
)
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Column, Method, Option, Reads, Result, judged
from vlesym.fitting.procedure import Plan
from vlesym.numeric import statistics
from vlesym.reduction import smooth
from vlesym.reduction.enthalpy import at_one_temperature, heat_assumption
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import activity, deviations

TERMS = Option("fredenslund.terms", 5, range(1, 13), "Legendre terms of g^E")
FIT = Option(
    "fredenslund.fit", "pressure", ("pressure", "excess-gibbs"), "fit the pressures (Barker), or g"
)
PRESSURE = Option(
    "fredenslund.pressure",
    "calculated",
    ("calculated", "measured"),
    "the total pressure that turns a partial pressure into y",
)
LIMIT = "0.01"


def run(reduced: Reduced) -> Result:
    r"""Fredenslund's test: predict y from the pressures alone, and compare the measured y.

    G^E is a Legendre series. The set passes if Δy is at most 0.01.

    .. math::
        \Delta y = \frac{1}{N} \sum |y_{1,\mathrm{calc}} - y_1|

    Returns:
        ``dy`` as a mole fraction, and whether the residuals are ``random``.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "fredenslund").tests["fredenslund"].statistic
        'predicted y is off by 0.0123 on average, not random'

    References:
        * Fredenslund, A.; Gmehling, J.; Rasmussen, P. Vapor-Liquid Equilibria Using UNIFAC;
          Elsevier: Amsterdam, 1977; pp 68-74.
    """
    ar = reduced.ar
    require_span(binary_curve(reduced).x[0])
    points = at_one_temperature(reduced)
    terms = reduced.settings.get(TERMS.name, min(TERMS.default, points.distinct - 2))
    coefficients = smooth.fit_gibbs(require_points(points, terms), terms)
    if FIT.of(reduced) == "pressure":
        form = smooth.legendre_form(terms)
        start = dict(zip(form.parameters, coefficients, strict=True))
        plan = Plan(form, "pressure", form.parameters, [start])
        coefficients = np.array([*fits.solved(points, plan, "Fredenslund").values.values()])
    design = smooth.design_of(points, terms)
    ln_gamma = design @ coefficients
    P, y1, _ = ar.eval(activity.bubble_point, tuple(points.x), tuple(ln_gamma), tuple(points.f))
    if PRESSURE.of(reduced) == "measured":
        y1 = ar.eval(activity.partial_pressure, points.x[0], ln_gamma[0], points.f[0]) / points.P
    in_P = ar.eval(deviations.relative, P, points.P)
    in_y, limit = y1 - points.y[0], ar.number(LIMIT)
    dy = mean(abs(in_y))
    of_P, of_y = propagation.bubble_weights(points)
    matched = of_P if FIT.of(reduced) == "pressure" else propagation.gibbs_weights(points)
    slopes = propagation.mean_size(in_y, of_y)
    u = propagation.standard(reduced, propagation.of_residuals(points, design, [matched], slopes))
    pattern = statistics.randomness(ar, points.along_x(in_y))
    scatter = {True: " The residuals look random.", False: " The residuals follow a trend."}
    return judged(
        [Criterion("dy", dy, limit, u)],
        f"The predicted y is off by {show(dy, '.4f')} on average."
        + scatter.get(pattern["random"], ""),
        statistic=f"predicted y is off by {show(dy, '.4f')} on average"
        + (", not random" if pattern["random"] is False else ""),
        limit=f"≤ {LIMIT}",
        values={"dP": mean(abs(in_P)), "coefficients": coefficients, **pattern},
        per_point={"dy": points.per_point(in_y), "dP": points.per_point(in_P)},
        flagged=points.where(stands_out(in_y, 2 * limit)),
        assumptions={"terms": terms, "fit": FIT.of(reduced), "pressure": PRESSURE.of(reduced)}
        | heat_assumption(reduced),
    )


METHOD = Method(
    "fredenslund",
    "Fredenslund",
    run,
    sources=["fredenslund-1977"],
    columns=[Column("dy", "Δy", 4)],
    summary=["dy"],
    reads=Reads.P_X_Y,
    options=[TERMS, FIT, PRESSURE],
)
