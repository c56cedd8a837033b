r"""The lattice model of Flory and Huggins, for any number of components.

A molecule of component i fills r_i sites, and Φ is the fraction of the sites: x_i r_i over its sum.
χ is per site. With r1 = 1 it is the usual χ of a polymer (2) in a solvent (1).

.. math::
    \frac{G^E}{RT} = \sum_i x_i \ln \frac{\Phi_i}{x_i} + \sum_k x_k r_k \sum_{i<j} \chi_{ij} \Phi_i
    \Phi_j

Args:
    r: The list of the molecules' numbers of segments.
    chi12: Without a unit; or a symmetric matrix ``chi``.

Examples:
    >>> import vlesym
    >>> model = vlesym.FloryHuggins(r=[1, 100], chi12=0.4)
    >>> [round(float(each), 4) for each in model.ln_gamma(0.99)]
    [-0.0896, -35.4345]
"""

from collections.abc import Sequence
from itertools import combinations

from sympy import Add, Expr, log, symbols

from vlesym.symbolic.calculus import dot
from vlesym.symbolic.family import Family, Pair, Size, Square
from vlesym.symbolic.textbook.notation import Text, arrays, g, ln_gamma, over, x


def combinatorial(x: Sequence[Expr], r: Sequence[Expr]) -> Expr:
    """Σ x_i ln(Φ_i/x_i), the g of an athermal mixture."""
    return dot(x, [log(each / dot(x, r)) for each in r])


def excess_gibbs(x: Sequence[Expr], r: Sequence[Expr], chi: Square) -> Expr:
    """g = Σ x_i ln(Φ_i/x_i) + Σ_{i<j} x_i r_i Φ_j χ_ij, with Φ_i = x_i r_i/Σ x_k r_k."""
    pairs = combinations(range(len(x)), 2)
    contacts = (x[i] * r[i] * x[j] * r[j] * chi[i][j] / dot(x, r) for i, j in pairs)
    return Add(combinatorial(x, r), *contacts)


def textbook(names: Sequence[str]) -> list[Text]:
    i, j, k = symbols("i j k")
    r, chi, Phi, J = arrays("r chi Phi J")
    r_mean, C = symbols("r_mean C")
    both = [{r_mean: over(k, x[k] * r[k])}, {Phi[i]: x[i] * r[i] / r_mean}, {J[i]: r[i] / r_mean}]
    binary = [
        {
            ln_gamma[i]: log(Phi[i] / x[i])
            + (1 - r[i] / r[j]) * Phi[j]
            + r[i] * chi[i, j] * Phi[j] ** 2
        },
        {ln_gamma[i]: log(J[i]) + 1 - J[i] + r[i] * chi[i, j] * Phi[j] ** 2},
        {g: x[1] * log(J[1]) + x[2] * log(J[2]) + r_mean * chi[1, 2] * Phi[1] * Phi[2]},
    ]
    general = [
        {C: over(j, over(k, Phi[j] * Phi[k] * chi[j, k])) / 2},
        {ln_gamma[i]: log(J[i]) + 1 - J[i] + r[i] * (over(j, Phi[j] * chi[i, j]) - C)},
        {g: over(i, x[i] * log(J[i])) + r_mean * C},
    ]
    return [Text(both + binary, pair=True), Text(both + general)]


FAMILY = Family(
    title="Flory-Huggins",
    excess_gibbs=excess_gibbs,
    textbook=textbook,
    parameters=[Size("r", constant="segments"), Pair("chi", symbol="χ", symmetric=True)],
    sources=["Flory, P. J. Principles of Polymer Chemistry, 1953"],
    vectors={
        "binary": [
            "r1 r2 chi12",
            "1 2.25 0.8125",
            "3.5 1.25 -0.375",
            "1 256 0.4375",
            "1 6 0",
            "1 1 1.5",
        ],
        "ternary": [
            "r1 r2 r3 chi12 chi13 chi23",
            "1.25 2.25 3.5 0.8125 -0.375 0.1875",
            "1 1.5 256 1.125 0.4375 0.25",
        ],
    },
)
