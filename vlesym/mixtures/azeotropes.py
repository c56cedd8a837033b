"""A binary's azeotropes along an isobar or an isotherm, for any model of the phases."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from vlesym.mixtures.equilibrium import Phases, Saturation
from vlesym.numeric import by_point
from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Array, Number
from vlesym.symbolic import objectives

GRID = (1 - np.cos(np.linspace(0, np.pi, 101))) / 2
"""The values of x1 along a bubble curve, closer together near the pure components."""
LnK = Callable[[Array, Array, Array, Array], Array]
"""ln K from x, y, T and P."""


def crossings(curve: Saturation, find: str) -> Iterator[tuple[float, float]]:
    """Roughly where K1 = K2 along a bubble curve: x1, and the T or P that ``find`` names."""
    ln_alpha = FLOAT64.array(curve.ln_K[0] - curve.ln_K[1])
    for k in np.flatnonzero((ln_alpha[:-1] > 0) != (ln_alpha[1:] > 0)):
        if abs(ln_alpha[k] - ln_alpha[k + 1]) > 1e-9:  # Neither NaN nor rounding error.
            share = ln_alpha[k] / (ln_alpha[k] - ln_alpha[k + 1])
            x1, level = (FLOAT64.array(v[k : k + 2]) for v in (curve.x[0], getattr(curve, find)))
            if 0 < (at := x1[0] + share * (x1[1] - x1[0])) < 1:
                yield at, level[0] + share * (level[1] - level[0])


@dataclass(frozen=True)
class Azeotrope:
    """Its conditions. The unknowns are y1, then x1 of each liquid if there are two, and then the
    logarithm of the T or P that ``find`` names."""

    ar: Arithmetic
    find: str
    held: Number

    def state(self, varying: Array) -> tuple[Array, Array]:
        """T and P."""
        other = varying * 0 + self.held
        return (varying, other) if self.find == "T" else (other, varying)

    def residuals(self, ln_K: LnK, unknowns: Array) -> Array:
        y1, *liquids, level = unknowns
        (T, P), y = self.state(self.ar.exp(level)), np.array([y1, 1 - y1])
        return np.vstack(
            [
                self.ar.eval(objectives.off_equilibrium, x, y, ln_K(x, y, T, P))
                for x in [np.array([x1, 1 - x1]) for x1 in liquids] or [y]
            ]
        )

    def solved(self, ln_K: LnK, fractions: list[float], varying: float) -> Array | None:
        """The unknowns as a column, if there is a solution near these rough values."""
        start = self.ar.array([*fractions, np.log(varying)])[:, None]
        found = by_point.newton(self.ar, start, equations=lambda u: self.residuals(ln_K, u))
        return found if (abs(found - start) < 0.02).all() else None


def homogeneous(phases: Phases, T: Number, P: Number, *, find: str) -> list[Saturation]:
    """Those of one liquid, stable or not. The value given for ``find`` starts the search."""
    ar, found = phases.ar, []
    x1, conditions = ar.array(GRID), Azeotrope(ar, find, P if find == "T" else T)
    curve = phases.saturate(np.array([x1, 1 - x1]), x1 * 0 + T, x1 * 0 + P, known="x", find=find)
    for rough, varying in crossings(curve, find):
        if (solution := conditions.solved(phases.ln_K, [rough], varying)) is not None:
            z = np.array([solution[0], 1 - solution[0]])
            found.append(Saturation(z, z, *conditions.state(ar.exp(solution[1])), z * 0))
    return found
