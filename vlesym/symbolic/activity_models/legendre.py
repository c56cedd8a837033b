r"""A series of shifted Legendre polynomials for a binary.

.. math::
    \frac{G^E}{RT} = x_1 x_2 \sum_k a_k P_k(x_1), \qquad P_1 = 1 - 2 x_1

Args:
    a: The coefficients from k = 0, without a unit; or ``a0``, ``a1`` and so on.

Examples:
    >>> import vlesym
    >>> model = vlesym.Legendre(a=[1.2, 0.4])
    >>> [round(float(each), 4) for each in model.ln_gamma(0.3)]
    [0.5488, 0.1728]
"""

from collections.abc import Sequence

from sympy import Add, Expr, evaluate, legendre

from vlesym.symbolic import series
from vlesym.symbolic.family import Family, Series
from vlesym.symbolic.textbook import of_series
from vlesym.symbolic.textbook.notation import (
    Text,
    arrays,
    n,
    over,
    pick,
    x,
)
from vlesym.symbolic.textbook.of_series import Q, Q_prime, z


def excess_gibbs(x1: Expr, x2: Expr, a: Sequence[Expr]) -> Expr:
    """g = x1 x2 Σ a_k P_k(x1), with P1 = 1 − 2 x1."""
    return x1 * x2 * series.legendre(x1, x2, a)


def _written_out(degree: int, order: int, in_z: bool) -> Expr:
    """A polynomial, or its derivative by z, as a table prints it in z or in x1."""
    with evaluate(True):
        f = legendre(degree, z).diff(z, order)
        top, bottom = f.as_numer_denom() if in_z else (f.subs(z, 1 - 2 * x[1]), 1)
        terms = top.expand().as_ordered_terms()
    return Add(*terms) if bottom == 1 else Add(*terms) / bottom


def textbook(names: Sequence[str]) -> list[Text]:
    a, P, P_prime = arrays("a P P_prime")
    shared = [
        *of_series.lines(rising=False),
        {Q: over(n, a[n] * P[n])},
        {Q_prime: over(n, a[n] * P_prime[n])},
    ]
    recurrences = [
        {P[n]: pick(n, 1, z, ((2 * n - 1) * z * P[n - 1] - (n - 1) * P[n - 2]) / n)},
        {
            P[n]: pick(
                n, 1, z, ((2 * (n - 1) + 1) * z * P[n - 1] - (n - 1) * P[n - 2]) / (n - 1 + 1)
            )
        },
        {P_prime[n]: pick(n, 0, 1, P_prime[n - 2] + (2 * n - 1) * P[n - 1])},
        {P_prime[n]: pick(n, 0, 1, P_prime[n - 2] + (2 * (n - 1) + 1) * P[n - 1])},
        {P_prime[n]: pick(n, 0, 1, n * P[n - 1] + z * P_prime[n - 1])},
        {
            P_prime[n]: pick(
                n,
                0,
                1,
                ((2 * n - 1) * (P[n - 1] + z * P_prime[n - 1]) - (n - 1) * P_prime[n - 2]) / n,
            )
        },
    ]
    degrees = range(of_series.length(names))
    tables = (
        [
            {head[n]: pick(n, *(_written_out(m, order, in_z) for m in degrees))}
            for order, head in enumerate((P, P_prime))
        ]
        for in_z in (True, False)
    )
    return [Text(shared + lines) for lines in (recurrences, *tables)]


FAMILY = Family(
    title="Legendre",
    excess_gibbs=excess_gibbs,
    textbook=textbook,
    binary=True,
    parameters=[Series("a")],
    sources=["thesis"],
    vectors={
        "binary": [
            "a0 a1 a2 a3 a4",
            "1.25 -0.375 0.1875 0.0625 -0.03125",
            "0 0.75 0 -0.25 0",
            "-2.5 0 0.5 0 0.125",
            "12 -8 6 -4 3",
        ]
    },
)
