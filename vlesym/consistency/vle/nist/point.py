"""The point test: the slope of a Padé fit of g must be the measured ln(γ1/γ2)."""

from vlesym.consistency.shared import fits, propagation
from vlesym.consistency.shared.common import (
    mean_percent,
    nist_curve,
    nist_factor,
    require_kind,
    require_points,
    show,
    stands_out,
)
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Column, Method, Reads, Result, judged
from vlesym.fitting import procedure
from vlesym.numeric.arithmetic import Array
from vlesym.reduction.enthalpy import at_one_temperature
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import forms
from vlesym.symbolic import nist as formulas

LIMIT = 5


@once
def deviations(reduced: Reduced) -> tuple[Array, Array]:
    """dg/dx1 − ln(γ1/γ2) at each point, and the fit's ∂ln γ/∂parameter.

    The orders are M = 1, and N = 3 where that leaves two more points than parameters.
    """
    points = require_points(at_one_temperature(reduced), 5)
    order = min(3, points.distinct - 4)
    names = tuple(procedure.constant_names("pade", 2, order + 1))
    form = forms.Form("pade", 2, names)
    plan = procedure.Plan(form, "excess-gibbs", names, procedure.default_starts("pade", names))
    values = fits.solved(points, plan, "point").values
    state = (tuple(points.x), 1, 1, [*values.values()], 1)
    fitted, design = reduced.ar.linearise(forms.ln_gamma, (3,), *state, form=form)
    return fitted[0] - fitted[1] - points.ln_ratio, design.transpose(1, 2, 0)


@once
def run(reduced: Reduced) -> Result:
    r"""The point test of an isotherm: the slope of g = G^E/RT must equal ln(γ1/γ2).

    The slope is that of a Padé fit of g. The set passes if δ is at most 5.

    .. math::
        \delta = \frac{100}{N} \sum \left| \frac{dg}{dx_1} - \ln \frac{\gamma_1}{\gamma_2} \right|

    Returns:
        ``delta``, which has no unit, and the factor ``F``.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example("isothermal")
        >>> vlesym.check(data, "point").tests["point"].statistic
        'slope of G^E misses γ1/γ2 by 0.5 % on average'

    References:
        * Kojima, K.; Moon, H. M.; Ochi, K. Fluid Phase Equilib. 1990, 56, 269-284.
        * Kang, J. W.; Diky, V.; Chirico, R. D.; Magee, J. W.; Muzny, C. D.; Abdulagatov, I.;
          Kazakov, A. F.; Frenkel, M. J. Chem. Eng. Data 2010, 55, 3631-3640.
    """
    points = nist_curve(reduced)
    require_kind(reduced, "isothermal")
    each, design = deviations(reduced)
    delta = mean_percent(each)
    F = reduced.ar.eval(formulas.factor, (delta,), LIMIT)
    slopes = propagation.mean_size(each, propagation.RATIO * reduced.ar.array([100]))
    u = propagation.standard(
        reduced,
        propagation.of_residuals(points, design, [propagation.gibbs_weights(points)], slopes),
    )
    return judged(
        [Criterion("delta", delta, LIMIT, u)],
        f"The slope of g misses ln(γ1/γ2) by {show(delta / 100, '.3f')} on average. "
        + nist_factor(F),
        statistic=f"slope of G^E misses γ1/γ2 by {show(delta, '.1f')} % on average",
        limit=f"≤ {LIMIT} %",
        values={"F": F},
        per_point={"delta": points.per_point(each * 100)},
        flagged=points.where(stands_out(each, 2 * LIMIT / 100)),
        assumptions={"Padé orders": [design.shape[-1] - 2, 1], "volume term": "neglected"},
    )


METHOD = Method(
    "point",
    "Point (NIST)",
    run,
    sources=["kojima-1990", "kang-2010"],
    columns=[Column("delta", "δ/%", 2)],
    summary=["delta"],
    reads=Reads.X_GAMMA,
)
