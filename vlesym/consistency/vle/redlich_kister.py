"""ln(γ1/γ2) as a Redlich-Kister series, which has no constant term: only consistent data fit."""

from vlesym.consistency.shared.common import binary_curve, require_points, rms, show
from vlesym.consistency.shared.method import (
    Column,
    Method,
    Option,
    Reads,
    Result,
    Verdict,
)
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import series

TERMS = Option("redlich-kister.terms", 4, range(1, 21), "terms of the series")


def run(reduced: Reduced) -> Result:
    r"""A consistent Redlich-Kister series through ln(γ1/γ2). It gives no verdict.

    .. math::
        \ln \frac{\gamma_1}{\gamma_2} = \frac{d}{dx_1} \left[ x_1 x_2 \sum_k c_k (x_1 - x_2)^k
        \right]

    Returns:
        ``coefficients`` and the ``rms`` residual. Neither has a unit.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "redlich-kister").tests["redlich-kister"].statistic
        '4 consistent terms fit ln(γ1/γ2) to 0.052 RMS'

    References:
        * Redlich, O.; Kister, A. T. Ind. Eng. Chem. 1948, 40, 345-348. doi:10.1021/ie50458a036.
    """
    terms = TERMS.of(reduced)
    points = require_points(binary_curve(reduced), terms)
    design = reduced.ar.eval(series.redlich_kister_slope_basis, *points.x, terms=terms).T
    coefficients = reduced.ar.least_squares(design, points.ln_ratio)
    residuals = points.ln_ratio - design @ coefficients
    scatter = rms(points, residuals)
    return Result(
        Verdict.INFO,
        f"The coefficients are {', '.join(show(c, '.3f') for c in coefficients)}. "
        "The RMS residual includes any net area.",
        statistic=f"{terms} consistent terms fit ln(γ1/γ2) to {show(scatter, '.3f')} RMS",
        values={"coefficients": coefficients, "rms": scatter},
        per_point={"residual": points.per_point(residuals)},
        assumptions={"terms": terms},
    )


METHOD = Method(
    "redlich-kister",
    "Redlich-Kister series",
    run,
    sources=["redlich-1948"],
    columns=[Column("rms", "RMS", 3)],
    reads=Reads.X_GAMMA,
    options=[TERMS],
)
