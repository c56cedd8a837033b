r"""The regular solution of Scatchard and Hildebrand, for any number of components.

Its G^E does not change with T, so H^E = G^E, and every method needs T.

.. math::
    G^E = \sum_{i<j} \frac{x_i V_i x_j V_j}{\sum_k x_k V_k} \left[(\delta_i - \delta_j)^2 + 2
    \lambda_{ij} \delta_i \delta_j\right]

Args:
    V: The list of the liquids' molar volumes, in m³/mol or as text such as ``"89 cm3/mol"``.
    delta: The list of their solubility parameters, in Pa^0.5.
    lambda12: The correction of the geometric mean, which books call l12 or k12. It has no unit, and
        is zero unless it is given.

Examples:
    >>> import vlesym
    >>> model = vlesym.ScatchardHildebrand(V=[89e-6, 109e-6], delta=[18820, 16770])
    >>> [round(float(each), 3) for each in model.gamma_infinity(T=353.15)]
    [1.136, 1.169]
"""

from collections.abc import Sequence
from itertools import combinations

from sympy import Add, Expr, symbols

from vlesym.symbolic.calculus import dot
from vlesym.symbolic.constants import R
from vlesym.symbolic.family import Family, Pair, Size, Square
from vlesym.symbolic.textbook.notation import T, Text, arrays, g, ln_gamma, over, x


def excess_gibbs(
    x: Sequence[Expr], V: Sequence[Expr], delta: Sequence[Expr], lambda_: Square, T: Expr
) -> Expr:
    """g = Σ_{i<j} x_i V_i Φ_j [(δ_i − δ_j)² + 2 λ_ij δ_i δ_j]/RT, with Φ_i = x_i V_i/Σ x_k V_k."""
    terms = []
    for i, j in combinations(range(len(x)), 2):
        exchange = (delta[i] - delta[j]) ** 2 + 2 * lambda_[i][j] * delta[i] * delta[j]
        terms.append(x[i] * V[i] * x[j] * V[j] * exchange / dot(x, V) / (R * T))
    return Add(*terms)


def textbook(names: Sequence[str]) -> list[Text]:
    i, j, k = symbols("i j k")
    V, delta, lambda_, Phi, A = arrays("V delta lambda Phi A")
    C, D = symbols("C D")
    both = [
        {D: over(k, x[k] * V[k])},
        {Phi[i]: x[i] * V[i] / D},
        {A[i, j]: (delta[i] - delta[j]) ** 2 + 2 * lambda_[i, j] * delta[i] * delta[j]},
    ]
    binary = [
        {ln_gamma[i]: V[i] * Phi[j] ** 2 * A[i, j] / (R * T)},
        {g: D * Phi[1] * Phi[2] * A[1, 2] / (R * T)},
    ]
    general = [
        {C: over(j, over(k, Phi[j] * Phi[k] * A[j, k])) / 2},
        {ln_gamma[i]: V[i] * (over(j, Phi[j] * A[i, j]) - C) / (R * T)},
        {g: D * C / (R * T)},
    ]
    return [Text(both + binary, pair=True), Text(both + general)]


FAMILY = Family(
    title="Scatchard-Hildebrand",
    excess_gibbs=excess_gibbs,
    textbook=textbook,
    needs_T=True,
    parameters=[
        # Tables print cm³/mol and MPa^0.5. No liquid's value in those units lies within the limits.
        Size("V", constant="liquid volume", unit="m³/mol", limits=(0, 10)),
        Size("delta", constant="solubility parameter", unit="Pa^0.5", limits=(100, 10**6)),
        Pair("lambda", symbol="λ", symmetric=True, optional=True),
    ],
    sources=["poling"],
    vectors={
        "binary": [
            "V1 V2 delta1 delta2 lambda12",
            "3/32768 7/65536 18750 16625 1/64",
            "1/16384 1/65536 26125 47875 -3/32",
            "1/8192 1/256 15000 18500 0",
            "1/8192 1/8192 17000 17000 0",
        ],
        "ternary": [
            "V1 V2 V3 delta1 delta2 delta3 lambda12 lambda13 lambda23",
            "3/32768 7/65536 1/16384 18750 16625 26125 1/64 -1/32 3/128",
            "1/8192 1/256 1/65536 15000 18500 47875 0 0 0",
        ],
    },
)
