"""Van Ness's direct test (1995): fit g, and grade the residuals of ln(γ1/γ2) from 1 to 10."""

import numpy as np

from vlesym.consistency.shared import fits, propagation
from vlesym.consistency.shared.common import (
    binary_curve,
    require_span,
    rms,
    show,
    stands_out,
    verdict,
)
from vlesym.consistency.shared.criterion import Criterion, too_close
from vlesym.consistency.shared.method import Column, Method, Option, Reads, Result
from vlesym.fitting import fitter
from vlesym.numeric.arithmetic import Array, Number
from vlesym.reduction import smooth
from vlesym.reduction.enthalpy import at_one_temperature, heat_assumption
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic import direct as formulas
from vlesym.symbolic import forms

FIT = Option(
    "direct.fit",
    "excess-gibbs",
    ("excess-gibbs", "nrtl"),
    "fit a Legendre series to g, or NRTL to both γ as VLizard does",
)
GRADE_WIDTH = "0.025"
WORST_PASSING_INDEX = 4


def _residuals(points: Points, ln_gamma: Array) -> Array:
    return points.ln_ratio - (ln_gamma[0] - ln_gamma[1])


@once
def series_terms(reduced: Reduced) -> int:
    """The length of series, from 2 to 6, that the set does best with.

    Too few terms miss the shape, and too many turn a small error in P into a large one in the
    slope of g. Neither is the fault that this test looks for. Every length obeys Gibbs-Duhem.
    """
    points = at_one_temperature(reduced)
    design = np.asarray(smooth.design_of(points, min(6, points.distinct - 2)), dtype=float)
    x, g, ratio = (np.asarray(each, dtype=float) for each in (points.x, points.g, points.ln_ratio))
    # One QR factorisation serves every length, since the series are nested.
    Q, R = np.linalg.qr((design * x[:, :, None]).sum(axis=0))
    slopes = np.cumsum((design[0] - design[1]) @ np.linalg.inv(R) * (g @ Q), axis=1)
    sizes = np.sqrt(((slopes - ratio[:, None]) ** 2).mean(axis=0)).round(10)
    return 2 + int(np.argmin(sizes[1:]))


def _of_series(points: Points, terms: int) -> Array:
    design = smooth.design_of(points, terms)
    return _residuals(points, design @ smooth.fit_gibbs(points, terms))


def _of_nrtl(points: Points) -> Array:
    with_T = points.reduced.kind == "isobaric" and points.reduced.has_temperatures
    plan = fits.nrtl_plan("gamma-difference", ["_inv_T"] * with_T)
    model = fitter.model_of(plan.form, fits.solved(points, plan, "direct").values)
    return _residuals(points, model._at(points.ar, forms.ln_gamma, points.x, points.T, points.P))


def _uncertainty(points: Points, residuals: Array, size: Number) -> Number:
    reduced = points.reduced
    if FIT.of(reduced) == "nrtl" or not size:
        return points.ar.number(None)
    design = smooth.design_of(points, series_terms(reduced))
    slopes = propagation.RATIO * residuals / (size * len(points))
    return propagation.standard(
        reduced,
        propagation.of_residuals(points, design, [propagation.gibbs_weights(points)], slopes),
    )


@once
def run(reduced: Reduced) -> Result:
    r"""Van Ness's direct test: fit g = G^E/RT, and compare its slope with ln(γ1/γ2).

    The index is the RMS of δ over 0.025, rounded up, from 1 to 10. The set passes up to 4.

    .. math::
        \delta = \frac{dg}{dx_1} - \ln \frac{\gamma_1}{\gamma_2}

    Returns:
        ``rms`` and ``index``. Neither has a unit.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "direct").tests["direct"].statistic
        'index 4 (1 best, 10 worst): misfit 0.088 RMS'

    References:
        * Van Ness, H. C. 1995. doi:10.1351/pac199567060859.
    """
    require_span(binary_curve(reduced).x[0])
    points, width = at_one_temperature(reduced), reduced.ar.number(GRADE_WIDTH)
    assumptions = {"fit": FIT.of(reduced), **heat_assumption(reduced)}
    if FIT.of(reduced) == "nrtl":
        residuals = _of_nrtl(points)
    else:
        assumptions["terms"] = series_terms(reduced)
        residuals = _of_series(points, series_terms(reduced))
    size = rms(points, residuals)
    u = _uncertainty(points, residuals, size)
    misfit = Criterion("rms", size, WORST_PASSING_INDEX * width, u)
    passed = misfit.met
    index = int(reduced.ar.eval(formulas.index, size, width))
    return Result(
        verdict(passed),
        f"The RMS residual of ln(γ1/γ2) is {show(size, '.3f')}: "
        f"index {index} on a scale from 1, the best, to 10.",
        statistic=f"index {index} (1 best, 10 worst): misfit {show(size, '.3f')} RMS",
        limit=f"index ≤ {WORST_PASSING_INDEX}",
        values={"rms": size, "index": index},
        uncertainties={"rms": u},
        too_close=too_close(misfit),
        criteria=[Criterion("index", index, WORST_PASSING_INDEX), misfit],
        per_point={"residual": points.per_point(residuals)},
        flagged=points.where(stands_out(residuals, WORST_PASSING_INDEX * width)),
        assumptions=assumptions,
    )


METHOD = Method(
    "direct",
    "Direct (Van Ness)",
    run,
    sources=["van-ness-1995"],
    columns=[Column("rms", "RMS", 3), Column("index", "index", 0)],
    summary=["index", "rms"],
    reads=Reads.X_GAMMA,
    options=[FIT],
)
