r"""A Padé approximant for a binary: one series over another.

.. math::
    \frac{G^E}{RT} = x_1 x_2 \frac{\sum_n a_n z^n}{1 + \sum_m b_m z^m}, \qquad z = x_1 - x_2

Args:
    a, b: The coefficients, from n = 0 and from m = 1, without a unit.

Examples:
    >>> import vlesym
    >>> model = vlesym.Pade(a=[1.2, 0.1], b=[0.3])
    >>> [round(float(each), 4) for each in model.ln_gamma(0.3)]
    [0.5472, 0.1609]
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from sympy import QQ, Add, Dummy, Expr, Poly, Rational, symbols

from vlesym.symbolic import series
from vlesym.symbolic.family import Family, Series
from vlesym.symbolic.textbook import of_series
from vlesym.symbolic.textbook.notation import (
    Text,
    arrays,
    n,
    over,
)
from vlesym.symbolic.textbook.of_series import Q, Q_prime, z


def excess_gibbs(x1: Expr, x2: Expr, a: Sequence[Expr], b: Sequence[Expr]) -> Expr:
    """g = x1 x2 Σ a_n z^n/(1 + Σ b_m z^m), with z = x1 − x2, n from 0 and m from 1."""
    denominator = 1 + Add(*(each * (x1 - x2) ** m for m, each in enumerate(b, 1)))
    return series.redlich_kister(x1, x2, a) / denominator


def _pole(values: Mapping[str, float]) -> str | None:
    b = {(int(name[1:]),): Rational(value) for name, value in values.items() if name[0] == "b"}
    if Poly({(0,): 1, **b}, Dummy(), domain=QQ).count_roots(-1, 1):
        return "the Padé denominator has a zero between x1 = 0 and 1"
    return None


def textbook(names: Sequence[str]) -> list[Text]:
    a, b = arrays("a b")
    N, N_prime, D, D_prime = symbols("N N_prime D D_prime")
    lines = [
        {N: over(n, a[n] * z**n)},
        {N_prime: over(n, n * a[n] * z ** (n - 1), 1)},
        {D: 1 + over(n, b[n] * z**n, 1)},
        {D_prime: over(n, n * b[n] * z ** (n - 1), 1)},
        {Q: N / D},
        {Q_prime: (N_prime * D - N * D_prime) / D**2},
        {Q_prime: (N_prime - Q * D_prime) / D},
        {Q_prime: N_prime / D - N * D_prime / D**2},
    ]
    return [Text(of_series.lines(rising=True) + lines)]


FAMILY = Family(
    title="Padé",
    excess_gibbs=excess_gibbs,
    textbook=textbook,
    binary=True,
    pole=_pole,
    parameters=[
        Series("a", terms=3),
        Series(
            "b",
            first=1,
            terms=1,
            optional=True,
            starts=(0, -0.6, 0.6),
            bounds=(Fraction(-99, 100), Fraction(99, 100)),
        ),
    ],
    sources=["kang-2010"],
    vectors={
        "binary": [
            "a0 a1 a2 a3 b1",
            "1.25 0.125 -0.25 0.0625 0.3125",
            "-0.75 0.5 0 0 -0.5",
            "2 -1 0.5 0.25 0.96875",
            "1.5 0.25 0.125 -0.375 0",
        ]
    },
)
