"""The gamma-offset test of Zbytovský et al. (2025), doi:10.1021/acsomega.5c04650.

Each γ must tend to 1 in its pure component. An offset points at that vapour pressure.
"""

from fractions import Fraction

from vlesym.consistency.shared import fits
from vlesym.consistency.shared.common import binary_curve, require_span, show
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Column, Method, Option, Reads, Result, judged
from vlesym.fitting.problem import Solution
from vlesym.fitting.procedure import Plan
from vlesym.numeric.arithmetic import Number
from vlesym.reduction import smooth
from vlesym.reduction.enthalpy import at_one_temperature, heat_assumption
from vlesym.reduction.reduced import Points, Reduced

MODEL = Option("gamma-offset.model", "best", ("best", "nrtl"), "whether a series may replace NRTL")
FAR_BETTER = 10
LIMIT = "0.015"
ALPHA = Fraction(3, 10)
_OFFSETS = ("offset1", "offset2")


def _fit(points: Points, limit: Number) -> tuple[Solution, str]:
    """NRTL as published. Before a set fails on it, a series is tried: it must fit far better."""
    with_T = points.reduced.kind == "isobaric" and points.distinct > 6
    with_T &= points.reduced.has_temperatures
    plan = fits.nrtl_plan("gamma-offset", ["_inv_T"] * with_T, _OFFSETS, {"alpha": ALPHA})
    nrtl = fits.solved(points, plan, "gamma-offset")
    if MODEL.of(points.reduced) == "best" and any(abs(nrtl.values[n]) > limit for n in _OFFSETS):
        form = smooth.legendre_form(min(6, points.distinct - 2))
        plan = Plan(form, "gamma-offset", (*form.parameters, *_OFFSETS), [{}])
        series = fits.solved(points, plan, "gamma-offset")
        if series.objective * FAR_BETTER < nrtl.objective:
            return series, "a Legendre series, since NRTL does not suit the mixture"
    return nrtl, f"NRTL with α = {float(ALPHA)} and τ {'= A + B/T' if with_T else 'constant'}"


def run(reduced: Reduced) -> Result:
    r"""Whether each γ ends at 1 in its pure liquid, as it does if the vapour pressure is right.

    NRTL is fitted with a constant added to each γ. Each constant may be ±0.015.

    .. math::
        \gamma_i = \gamma_{i,\mathrm{NRTL}} + \Delta\gamma_i

    Returns:
        ``offset1`` and ``offset2``, which have no unit.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "gamma-offset").tests["gamma-offset"].statistic
        'the pure liquids get γ = 0.992 and 1.044'

    References:
        * Zbytovský, J.; Sommer, T.; Zapletal, M.; Trejbal, J. ACS Omega 2025.
          doi:10.1021/acsomega.5c04650.
    """
    require_span(binary_curve(reduced).x[0])
    limit = reduced.ar.number(LIMIT)
    solution, model = _fit(at_one_temperature(reduced), limit)
    found = solution.values
    first, second = (found[name] for name in _OFFSETS)
    return judged(
        [Criterion(name, abs(found[name]), limit) for name in _OFFSETS],
        f"In the pure components, γ1 tends to {show(1 + first, '.3f')} "
        f"and γ2 to {show(1 + second, '.3f')}.",
        statistic=f"the pure liquids get γ = {show(1 + first, '.3f')} "
        f"and {show(1 + second, '.3f')}",
        limit=f"1 ± {LIMIT}",
        values={name: found[name] for name in _OFFSETS},
        assumptions={"model": model, **heat_assumption(reduced)},
    )


METHOD = Method(
    "gamma-offset",
    "Gamma offset",
    run,
    sources=["zbytovsky-2025"],
    columns=[Column("offset1", "γ1 − 1", 4), Column("offset2", "γ2 − 1", 4)],
    reads=Reads.X_GAMMA,
    options=[MODEL],
)
