"""Bubble points and dew points of an activity model with a vapour."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vlesym.mixtures import stability
from vlesym.mixtures.activity import Model
from vlesym.mixtures.vapour import Vapour
from vlesym.numeric import by_point
from vlesym.numeric.arithmetic import Arithmetic, Array, Number
from vlesym.properties.vapour_pressure import VapourPressure
from vlesym.symbolic import activity, forms, tangent


@dataclass(frozen=True)
class Saturation:
    """Phases in equilibrium, with a column for each point. NaN where none was found."""

    x: Array
    y: Array
    T: Array
    P: Array
    ln_K: Array


@dataclass(frozen=True)
class Unknowns:
    """Those of a bubble or dew point, for any model of the phases: each ln K, and then how far
    ln T or ln P has moved from its start, in steps that change ln K by about 1."""

    ar: Arithmetic
    z: Array
    T: Array
    P: Array
    known: str
    """The phase whose composition is z: ``x`` or ``y``."""
    find: str
    """``T`` or ``P``."""

    @property
    def gain(self) -> Number:
        """ln T moves ln K about twelve times as much as ln P does, and the other way."""
        return self.ar.number(1) if self.find == "P" else self.ar.number(-1) / 12

    def state(self, unknowns: Array) -> tuple[tuple[Array, Array, Array, Array], Array]:
        """x, y, T and P, and the sum of the other phase's fractions before they are normalised."""
        ar, sign = self.ar, 1 if self.known == "x" else -1
        other = ar.eval(activity.other_phase, tuple(self.z), tuple(unknowns[:-1] * sign))
        (x, y), moved = (self.z, other[1:])[::sign], ar.exp(unknowns[-1] * self.gain)
        T, P = (self.T, self.P * moved) if self.find == "P" else (self.T * moved, self.P)
        return (x, y, T, P), other[0]


@dataclass(frozen=True)
class Phases:
    """Everything that decides an equilibrium, in one arithmetic."""

    ar: Arithmetic
    model: Model
    curves: Sequence[VapourPressure]
    vapour: Vapour

    def ln_gamma(self, x: Array, T: Array, P: Array) -> Array:
        return self.model._at(self.ar, forms.ln_gamma, x, T, P)

    def reference_pressure(self, y: Array, T: Array, P: Array) -> Array:
        psat = np.array([curve(T) for curve in self.curves])
        ln_correction = self.vapour.ln_correction(y, T, P, psat)
        return self.ar.eval(activity.reference_pressure, psat, ln_correction)

    def ln_K(self, x: Array, y: Array, T: Array, P: Array) -> Array:
        f = self.reference_pressure(y, T, P)
        return self.ar.eval(activity.ln_K, self.ln_gamma(x, T, P), f, P)

    def saturate(self, z: Array, T: Array, P: Array, *, known: str, find: str) -> Saturation:
        """The equilibrium whose phase ``known`` (``x`` or ``y``) is z. ``find`` is ``T`` or ``P``.

        The value given for the unknown is where the search starts. The unknowns are each ln K and
        the logarithm of that variable, which covers every vapour and every dependence on T or P.
        """
        ar = self.ar
        state = Unknowns(ar, z, T, P, known, find).state

        def equations(unknowns: Array) -> Array:
            at, total = state(unknowns)
            return np.vstack([unknowns[:-1] - self.ln_K(*at), ar.log(total)])

        unknowns = ar.zeros((len(z) + 1, z.shape[1]))
        if known == "x":
            unknowns[:-1] = self.ln_K(z, z, T, P)
            unknowns = by_point.newton(ar, unknowns, equations=equations)
            return Saturation(*state(unknowns)[0], unknowns[:-1])

        # A vapour can meet several liquids. The dew point is that of the most stable, so the search
        # starts from the best on a grid, and again from any that is better at the solution.
        found, wanted = unknowns * ar.number(None), np.ones(z.shape[1], dtype=bool)
        for attempt in range(4):
            _, _, t, p = state(unknowns)[0]
            heights = ar.eval(tangent.ln_activity, z, p, self.reference_pressure(z, t, p))
            liquid, distance = stability.best_liquid(self.model, heights, t, p)
            if attempt:
                wanted = ~ar.isfinite(found[0]) | (distance < -stability.TOLERANCE)
                if not wanted.any():
                    break
            unknowns[:-1] = np.where(wanted, self.ln_K(ar.array(liquid), z, t, p), unknowns[:-1])
            if not self.model._form.depends_on(find):
                unknowns[-1] -= _limited(ar.log(state(unknowns)[1]), 1)
            found = by_point.newton(ar, unknowns, equations=equations)
            # Where there was no solution, move T or P towards saturation and try again.
            unknowns[-1] += ar.array(_limited(np.nan_to_num(distance), 1)) / 2
            unknowns = np.where(ar.isfinite(found), found, unknowns)
        return Saturation(*state(found)[0], found[:-1])


def _limited(step: Array, most: int) -> Array:
    return np.where(step > most, most, np.where(step < -most, -most, step))
