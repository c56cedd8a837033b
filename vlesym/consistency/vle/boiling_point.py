"""Wisniak and Tamir's correlation of an isobar's boiling points (Wisniak 1993, eq. 14)."""

from vlesym.consistency.shared.common import require_binary, require_kind, require_points, rms, show
from vlesym.consistency.shared.method import (
    Column,
    Method,
    Option,
    Result,
    Verdict,
)
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import wisniak as formulas

TERMS = Option("boiling-point.terms", 4, range(1, 13), "number of coefficients C_k")
W_TERM = Option("boiling-point.w", "neglect", ("neglect", "include"), "the term w, which needs y")


def run(reduced: Reduced) -> Result:
    r"""Wisniak and Tamir's correlation of an isobar's boiling points. It gives no verdict.

    T_k is the boiling point of pure k. The term w is left out unless it is asked for.

    .. math::
        T = \sum_k x_k T_k + w + x_1 x_2 \sum_k C_k (x_1 - x_2)^k

    Returns:
        ``coefficients`` and the ``rms`` residual, in kelvin.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "boiling-point").tests["boiling-point"].statistic
        '4 terms fit the boiling points to 0.86 K RMS'

    References:
        * Wisniak, J.; Tamir, A. Chem. Eng. Sci. 1976, 31, 631-635.
    """
    require_binary(reduced)
    require_kind(reduced, "isobaric")
    ar, terms, with_w = reduced.ar, TERMS.of(reduced), W_TERM.of(reduced) == "include"
    points = require_points(reduced.mixtures if with_w else reduced.liquids, terms + 1)
    x, boiling = tuple(points.x), tuple(reduced.boiling_points)
    w = ar.eval(formulas.w, x, tuple(points.y)) if with_w else 0
    base, basis = ar.linearise(formulas.boiling_point, (3,), x, boiling, w, (0,) * terms)
    coefficients = ar.least_squares(basis.T, points.T - base)
    residuals = points.T - base - basis.T @ coefficients
    scatter = rms(points, residuals)
    return Result(
        Verdict.INFO,
        f"The correlation fits the boiling points with an RMS of {show(scatter, '.2g')} K.",
        statistic=f"{terms} terms fit the boiling points to {show(scatter, '.2f')} K RMS",
        values={"coefficients": coefficients, "rms": scatter, "boiling_points": boiling},
        per_point={"residual": points.per_point(residuals)},
        assumptions={"terms": terms, "w": W_TERM.of(reduced)},
    )


METHOD = Method(
    "boiling-point",
    "Boiling points (Wisniak-Tamir)",
    run,
    sources=["wisniak-1976"],
    columns=[Column("rms", "RMS/K", 2)],
    options=[TERMS, W_TERM],
)
