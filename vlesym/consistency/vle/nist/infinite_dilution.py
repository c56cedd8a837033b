"""The infinite-dilution test: g/(x1 x2) and ln(γ1/γ2), fitted apart, must end in the same ln γ∞."""

import numpy as np

from vlesym.consistency.shared import propagation
from vlesym.consistency.shared.common import nist_curve, nist_factor, show
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Column, Method, Option, Reads, Result, judged
from vlesym.consistency.vle import area
from vlesym.numeric.arithmetic import Array
from vlesym.numeric.polynomials import fit_legendre, legendre_design
from vlesym.reduction import smooth
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic import nist as formulas
from vlesym.symbolic import series

TERMS = Option("infinite-dilution.terms", "best", ("best", 1, 2, 3, 4, 5, 6), "terms of g/(x1 x2)")
LIMIT = 30


def terms_for(points: Points) -> int:
    chosen = TERMS.of(points.reduced)
    return smooth.needed_terms(points, most=4) if chosen == "best" else chosen


def limits_of(points: Points) -> tuple[Array, Array, Array]:
    """ln γ1∞ and ln γ2∞ from g, the same from ln(γ1/γ2), and I1 and I2.

    g/(x1 x2) is weighted by x1 x2, since its error grows without bound towards the ends. The
    series of ln(γ1/γ2) has one term more, so that both can hold the same consistent data.
    """
    ar, terms = points.ar, terms_for(points)
    ends = ar.array([[0, 1], [1, 0]])
    from_gibbs = ar.eval(series.legendre, *ends, tuple(smooth.fit_gibbs(points, terms)))
    ratio = fit_legendre(ar, points.x, points.ln_ratio, terms + 1)
    from_ratio = ar.eval(series.legendre, *ends, tuple(ratio)) * np.array([1, -1])
    ideal = abs(from_gibbs) + abs(from_ratio) < area.IDEAL
    each = np.where(ideal, ar.number(0), ar.eval(formulas.dilution, from_gibbs, from_ratio))
    return from_gibbs, from_ratio, each


def _uncertainties(points: Points, from_gibbs: Array, from_ratio: Array) -> Array:
    ar, terms = points.ar, terms_for(points)
    at_ends = legendre_design(ar, ar.array([[0, 1], [1, 0]]), terms + 1)
    gibbs = propagation.of_coefficients(
        points, smooth.design_of(points, terms), [propagation.gibbs_weights(points)]
    )
    ratio = propagation.of_ratio_series(points, legendre_design(ar, points.x, terms + 1))
    _, (by_gibbs, by_ratio) = ar.linearise(formulas.dilution, (0, 1), from_gibbs, from_ratio)
    gradients = np.tensordot(at_ends[:, :terms] * by_gibbs[:, None], gibbs, axes=1)
    gradients += np.tensordot(at_ends * by_ratio[:, None] * propagation.RATIO, ratio, axes=1)
    return propagation.standard(points.reduced, gradients)


@once
def run(reduced: Reduced) -> Result:
    r"""Whether g/(x1 x2) and ln(γ1/γ2) lead to the same ln γ at infinite dilution.

    Here g = G^E/RT. I2 is the same at x2 = 0, with γ2/γ1. The set passes if both are at most 30.

    .. math::
        I_1 = 100 \left| \frac{g/(x_1 x_2) - \ln(\gamma_1/\gamma_2)}{\ln(\gamma_1/\gamma_2)}
        \right|_{x_1 = 0}

    Returns:
        ``I1`` and ``I2`` in per cent, and the factor ``F``.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "infinite-dilution").tests["infinite-dilution"].statistic
        'two routes to ln γ∞ differ by 36.7 % and 0.2 %'

    References:
        * Kojima, K.; Moon, H. M.; Ochi, K. Fluid Phase Equilib. 1990, 56, 269-284.
        * Kang, J. W.; Diky, V.; Chirico, R. D.; Magee, J. W.; Muzny, C. D.; Abdulagatov, I.;
          Kazakov, A. F.; Frenkel, M. J. Chem. Eng. Data 2010, 55, 3631-3640.
    """
    points = nist_curve(reduced)
    from_gibbs, from_ratio, (I1, I2) = limits_of(points)
    F = reduced.ar.eval(formulas.factor, (I1, I2), LIMIT)
    u1, u2 = _uncertainties(points, from_gibbs, from_ratio)
    pairs = zip((1, 2), from_gibbs, from_ratio, strict=True)
    return judged(
        [Criterion("I1", I1, LIMIT, u1), Criterion("I2", I2, LIMIT, u2)],
        "From g and from ln(γ1/γ2), "
        + "; ".join(f"ln γ{i}∞ is {show(a, '.3f')} and {show(b, '.3f')}" for i, a, b in pairs)
        + f". {nist_factor(F)}",
        statistic=f"two routes to ln γ∞ differ by {show(I1, '.1f')} % and {show(I2, '.1f')} %",
        limit=f"each ≤ {LIMIT} %",
        values={"F": F, "from_gibbs": from_gibbs, "from_ratio": from_ratio},
        assumptions={"terms": terms_for(points)},
    )


METHOD = Method(
    "infinite-dilution",
    "Infinite dilution (NIST)",
    run,
    sources=["kojima-1990", "kang-2010"],
    columns=[Column("I1", "I1/%", 1), Column("I2", "I2/%", 1)],
    summary=["I1", "I2"],
    reads=Reads.X_GAMMA,
    options=[TERMS],
)
