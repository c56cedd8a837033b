"""NIST's Van Ness test: how well a five-parameter NRTL reproduces P and y."""

import numpy as np

from vlesym.consistency.shared import fits, propagation
from vlesym.consistency.shared.common import (
    mean_percent,
    nist_curve,
    nist_factor,
    show,
    stands_out,
)
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Column, Method, Result, judged
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import nist as formulas

LIMIT = 1


@once
def run(reduced: Reduced) -> Result:
    r"""Van Ness's test: whether NRTL, which obeys Gibbs-Duhem, can reproduce both P and y.

    The set passes if both mean deviations are at most 1.

    .. math::
        \Delta P = \frac{100}{N} \sum \frac{|P_\mathrm{calc} - P|}{P}, \qquad \Delta y =
        \frac{100}{N} \sum |y_{1,\mathrm{calc}} - y_1|

    Returns:
        ``dP`` in per cent, ``dy`` in mole per cent, and the factor ``F``.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "van-ness").tests["van-ness"].statistic
        'an NRTL fit misses P by 0.57 %, y by 0.39 mol %'

    References:
        * Van Ness, H. C.; Byer, S. M.; Gibbs, R. E. AIChE J. 1973, 19, 238-244.
        * Kang, J. W.; Diky, V.; Chirico, R. D.; Magee, J. W.; Muzny, C. D.; Abdulagatov, I.;
          Kazakov, A. F.; Frenkel, M. J. Chem. Eng. Data 2010, 55, 3631-3640.
    """
    ar, points = reduced.ar, nist_curve(reduced)
    isobaric = reduced.kind == "isobaric"
    plan = fits.nrtl_plan("pressure-y", ["_inv_T" if isobaric else "_x"])
    solution = fits.solved(points, plan, "Van Ness")
    in_P, in_y = solution.residuals
    dP, dy = mean_percent(solution.residuals)
    F = ar.eval(formulas.factor, (dP, dy), LIMIT)
    design = fits.design(points, plan.form, solution)
    matched = [*propagation.bubble_weights(points)]
    slopes = np.array(
        [propagation.mean_size(*each) for each in zip((in_P, in_y), matched, strict=True)]
    )
    u_P, u_y = (
        propagation.standard(reduced, propagation.of_residuals(points, design, matched, slopes))
        * 100
    )
    return judged(
        [Criterion("dP", dP, LIMIT, u_P), Criterion("dy", dy, LIMIT, u_y)],
        f"NRTL misses P by {show(dP, '.2f')} % and y by {show(dy / 100, '.4f')} on average. "
        f"A model that does not suit the mixture fails this too. {nist_factor(F)}",
        statistic=f"an NRTL fit misses P by {show(dP, '.2f')} %, y by {show(dy, '.2f')} mol %",
        limit=f"each ≤ {LIMIT} %",
        values={"F": F, "parameters": solution.values},
        per_point={"dP": points.per_point(in_P * 100), "dy": points.per_point(in_y * 100)},
        flagged=points.where(stands_out(in_P, 0.02) | stands_out(in_y, 0.02)),
        assumptions={
            "tau": "A + B/T" if isobaric else "A + B (x_i − x_j)",
            "objective": "Σ (ΔP/P)² + Δy²",
        },
    )


METHOD = Method(
    "van-ness",
    "Van Ness (NIST)",
    run,
    sources=["van-ness-1973", "kang-2010"],
    columns=[Column("dP", "ΔP/%", 2), Column("dy", "100 Δy", 2)],
    summary=["dP", "dy"],
)
