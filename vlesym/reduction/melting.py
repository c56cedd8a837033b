"""A solid-liquid set's constants of melting, and which solid each point meets."""

from dataclasses import dataclass

import numpy as np

from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Array, Number
from vlesym.properties import constants
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import calculus
from vlesym.symbolic import sle as formulas

TABULATED = "tabulated in chemicals"


@dataclass(frozen=True)
class Fusion:
    """A component's constants of melting, and where they are from. None is not known."""

    T: Number | None
    heat: Number | None
    heat_capacity: Number
    origins: dict[str, str]
    """By ``melting_point`` and ``heat_of_fusion``."""

    def ln_gamma(self, ar: Arithmetic, x: Array, T: Array) -> Array:
        return ar.eval(formulas.ln_gamma, x, T, self.T, self.heat, self.heat_capacity)

    def assumptions(self, i: int) -> dict[str, str]:
        """The origins, as a result states them for component ``i``, counted from 0."""
        return {f"{key.replace('_', ' ')} {i + 1}": origin for key, origin in self.origins.items()}


@once
def fusions(reduced: Reduced) -> list[Fusion]:
    """Given constants come first, then tabulated ones, then the set's own pure point."""
    ar, found = reduced.ar, []
    for i, component in enumerate(reduced.data.components):
        values, origins = {}, {}
        for name in ("melting_point", "heat_of_fusion"):
            if value := constants.constant(component, name):
                values[name] = ar.number(value)
                origins[name] = "given" if getattr(component, name) else TABULATED
                reduced.warn(*filter(None, [constants.doubt(component, name)]))
        if "melting_point" not in values and len(pure := reduced.pure(i)):
            values["melting_point"] = pure.T.sum() / len(pure)
            origins["melting_point"] = "the set's own pure point"
        capacity = ar.number(component.heat_capacity_of_fusion or 0)
        found.append(
            Fusion(values.get("melting_point"), values.get("heat_of_fusion"), capacity, origins)
        )
    return found


def _miss(x: Array, T: Array, side: Array, at: int, T_m: Number | None) -> float:
    """How far point ``at`` lies from the line of 1/T against ln x through a side's nearest two."""
    nearest = [(each, T[side & (x == each)].mean()) for each in np.unique(x[side])[:2]]
    if len(nearest) == 1 and nearest[0][0] < 1 and T_m is not None:
        nearest.append((1, float(T_m)))
    if len(nearest) < 2 or not x[at]:
        return np.inf
    (a, T_a), (b, T_b) = nearest
    line = FLOAT64.eval(calculus.chord, np.log(a), np.log(b), 1 / T_a, 1 / T_b, np.log(x[at]))
    return abs(line - 1 / T[at])


@once
def solids(reduced: Reduced) -> Array:
    """For each point, the index of the component that crystallizes; −1 if that cannot be told.

    Where the file does not say, the coldest point divides the branches, and joins the one that
    leads up to it better.
    """
    x, T = np.asarray(reduced.x, dtype=float), np.asarray(reduced.T, dtype=float)
    coldest = int(np.argmin(T))
    sides = [x[i] > x[i, coldest] for i in range(2)]
    misses = [_miss(x[i], T, sides[i], coldest, fusions(reduced)[i].T) for i in range(2)]
    if sides[0].any() != sides[1].any():
        own = int(sides[1].any())
    else:
        own = -1 if misses[0] == misses[1] else int(np.argmin(misses))
    guessed = np.select([x[0] == 1, x[1] == 1, *sides], [0, 1, 0, 1], own)
    stated = [point.solid for point in reduced.data.points]
    found = np.array([b if a is None else a for a, b in zip(stated, guessed, strict=True)])
    return np.where(x[found, np.arange(len(T))] > 0, found, -1)
