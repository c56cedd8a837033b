"""Models of the vapour, and the Poynting term that goes with them."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from vlesym.data import compounds, units
from vlesym.data.dataset import Component, Correlation, DataSet
from vlesym.errors import InputError, NotApplicable
from vlesym.literature import Cited
from vlesym.mixtures import fluid
from vlesym.mixtures.hayden_oconnell import Coefficients
from vlesym.numeric.arithmetic import Arithmetic, Array, Number, Values
from vlesym.numeric.roots import newton
from vlesym.properties import constants, critical, families, pure_liquid
from vlesym.symbolic import objectives
from vlesym.symbolic import vapour as formulas
from vlesym.symbolic.hayden_oconnell import dimer_root_constant

# A and B of log10(K·mmHg) = A + B/T, by CAS number: Marek and Standart (1954), as public
# programs quote them.
DIMERISATION = {
    "64-18-6": ("-10.743", "3083"),  # formic acid
    "64-19-7": ("-10.4205", "3166"),  # acetic acid
    "79-09-4": ("-10.834", "3316"),  # propionic acid
}


class Vapour:
    """The ideal vapour. Arrays of compositions and results have a row for each component."""

    description: str = "ideal"

    def __init__(self, ar: Arithmetic, data: DataSet) -> None:
        self.ar = ar
        self.data = data
        self.warnings: list[str] = []

    def ln_phi(self, y: Array, T: Array, P: Array) -> Array:
        """The fugacity coefficients."""
        return self.ar.zeros(y.shape)

    def volumes(self, T: Array) -> Array:
        """The liquid molar volumes of the Poynting term; zero where it is left out."""
        return self.ar.zeros((len(self.data.components), len(T)))

    def ln_correction(self, y: Array, T: Array, P: Array, psat: Array | None) -> Array:
        """ln Φ_i, where y_i Φ_i P = x_i γ_i P_i^sat.

        Without ``psat`` the result lacks a term for each component that depends on T alone.
        """
        if type(self) is Vapour:
            return self.ar.zeros(y.shape)
        saturated = self.ar.zeros(y.shape)
        if psat is not None:
            for i in range(len(y)):
                pure = self.ar.zeros(y.shape)
                pure[i] += 1
                saturated[i] = self.ln_phi(pure, T, psat[i])[i]
        state = (self.volumes(T), T, P, 0 if psat is None else psat)
        return self.ar.eval(formulas.ln_correction, self.ln_phi(y, T, P), saturated, *state)


class RealVapour(Vapour):
    """A vapour that comes with a Poynting term, for the liquid volumes that are known."""

    def __init__(self, ar: Arithmetic, data: DataSet, look_up_volumes: bool = False) -> None:
        super().__init__(ar, data)
        temperatures = [ar.number(point.T) for point in data.points]
        self._volumes: list[Fraction | Correlation | None] = [
            pure_liquid.volume_correlation(each, min(temperatures), max(temperatures))
            if each.liquid_volume is None and look_up_volumes
            else each.liquid_volume
            for each in data.components
        ]
        missing = [name for name, V in zip(data.names, self._volumes, strict=True) if V is None]
        self.description += (
            f"; no Poynting term for {' and '.join(missing)} (no liquid volume)"
            if missing
            else ", with the Poynting term"
        )

    def volumes(self, T: Array) -> Array:
        volumes = super().volumes(T)
        for i, V in enumerate(self._volumes):
            if isinstance(V, Correlation):
                volumes[i] = pure_liquid.volume(self.ar, V, T)
            elif V is not None:
                volumes[i] = self.ar.number(V)
        return volumes


class SecondVirial(RealVapour, ABC):
    @abstractmethod
    def coefficients(self, T: Values) -> list[Values]:
        """B_ij for the pairs i ≤ j, by rows."""

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations_with_replacement(range(len(self.data.components)), 2))

    def ln_phi(self, y: Array, T: Array, P: Array) -> Array:
        return self.ar.eval(formulas.virial_ln_phi, tuple(y), T, P, self.coefficients(T))


class Virial(SecondVirial):
    description = "second virial coefficients from the file"

    def __init__(self, ar: Arithmetic, data: DataSet) -> None:
        super().__init__(ar, data)
        missing = [f"'# virial {i + 1}{j + 1}'" for i, j in self.pairs if (i, j) not in data.virial]
        if missing:
            raise NotApplicable(
                f"the virial vapour needs {', '.join(missing)} (in cm3/mol) above the table; "
                "or use --vapour tsonopoulos"
            )

    def coefficients(self, T: Values) -> list[Values]:
        return [self.ar.number(self.data.virial[pair]) for pair in self.pairs]


def _tsonopoulos_constants(ar: Arithmetic, components: tuple[Component, ...]) -> Array:
    """A row each of Tc, Pc, ω, a and b, over the pairs i ≤ j."""
    pure = []
    for component, *values in zip(components, *critical.constants_of(components), strict=True):
        compound = compounds.find(component)
        family = families.tsonopoulos_family(compound) if compound else "nonpolar"
        dipole = constants.constant(component, "dipole_moment") or 0
        polar = ar.eval(formulas.tsonopoulos_polar, dipole, *values[:2], family=family)
        Vc = constants.constant(component, "critical_volume")
        pure.append([*map(ar.number, values), *polar, ar.number(Vc)])
    pairs = []
    for one, other in combinations_with_replacement(pure, 2):
        Tc, Pc, omega, a, b, volumes = zip(one, other, strict=True)
        known = volumes if ar.isfinite(np.array(volumes)).all() else ()
        pairs.append(
            one[:5]
            if one is other
            else ar.eval(formulas.cross_constants, Tc, Pc, omega, a, b, known, both_polar=all(a))
        )
    return np.array(pairs).T


_remembered_constants = functools.lru_cache(maxsize=256)(_tsonopoulos_constants)


class Tsonopoulos(SecondVirial):
    description = Cited("Tsonopoulos's virial coefficients (k_ij = 0)", "tsonopoulos-1974")

    def __init__(self, ar: Arithmetic, data: DataSet) -> None:
        source = _tsonopoulos_constants if ar.digits else _remembered_constants
        self._constants = source(ar, data.components)
        super().__init__(ar, data, look_up_volumes=True)
        self._last: tuple[Values, list[Values]] | None = None

    def coefficients(self, T: Values) -> list[Values]:
        if self._last is None or self._last[0] is not T:  # Φ asks several times at the same T.
            by_pair: Array = self._constants.reshape(5, -1, *[1] * np.ndim(T))
            self._last = T, list(self.ar.eval(formulas.tsonopoulos, T, *by_pair))
        return self._last[1]


class Dimer(RealVapour):
    description = Cited("an ideal mixture of monomers and dimers of the acid", "marek-1954")

    def __init__(self, ar: Arithmetic, data: DataSet) -> None:
        super().__init__(ar, data)
        self._constants = {}
        for i, compound in acids(data).items():
            self._constants[i] = DIMERISATION.get(compound.cas, DIMERISATION["79-09-4"])
            if compound.cas not in DIMERISATION:
                self.warnings.append(
                    f"No dimerisation constant is known for {data.names[i]}; "
                    "that of propionic acid stands in for it."
                )
        if not self._constants:
            raise NotApplicable("--vapour dimer needs a carboxylic acid, named in '# component N'")

    def ln_phi(self, y: Array, T: Array, P: Array) -> Array:
        ar = self.ar
        k = list(ar.zeros(y.shape))
        for i, of_acid in self._constants.items():
            k[i] = ar.eval(
                formulas.dimer_root_constant, T, *of_acid, units.size("mmHg", "pressure")
            )
        return _dimer_ln_phi(ar, y, P, k)


def _dimer_ln_phi(ar: Arithmetic, y: Array, P: Array, k: list[Array]) -> Array:
    """``k`` has each component's √K."""

    def balance(s: Array) -> tuple[Array, Array]:
        value, [slope] = ar.linearise(formulas.dimer_balance, (0,), s, tuple(y), P, k)
        return value, slope

    # The bracket starts at the root itself for a vapour without acid.
    zero = ar.zeros(y.shape[1])
    s = newton(ar, balance, zero, ar.sqrt(P), zero)
    return ar.log(ar.eval(formulas.dimer_phi, s, P, k))


class HaydenOConnell(SecondVirial):
    """Bound pairs of acids are dimers, and so are left out of ``coefficients``."""

    description = Cited("Hayden and O'Connell's virial coefficients", "hayden-1975")

    def __init__(self, ar: Arithmetic, data: DataSet) -> None:
        self._parts = parts = Coefficients(ar, data)
        etas = ", ".join(f"η{i + 1}{j + 1} = {float(v):g}" for (i, j), v in parts.eta.items())
        self.description += f" ({etas})"
        if parts.acids:
            self.description += Cited(" and dimers of the acid", "marek-1954")
        super().__init__(ar, data, look_up_volumes=True)
        self.warnings += parts.warnings

    def coefficients(self, T: Values) -> list[Values]:
        free, bound = self._parts.free_and_bound(T)
        return [
            free[k] if {*pair} <= {*self._parts.acids} else free[k] + bound[k]
            for k, pair in enumerate(self.pairs)
        ]

    def ln_phi(self, y: Array, T: Array, P: Array) -> Array:
        ar, physical = self.ar, super().ln_phi(y, T, P)
        if not self._parts.acids:
            return physical
        k, bound = list(ar.zeros(y.shape)), self._parts.free_and_bound(T)[1]
        for i in self._parts.acids:
            k[i] = ar.eval(dimer_root_constant, T, bound[self.pairs.index((i, i))])
        return physical + _dimer_ln_phi(ar, y, P, k)


class PengRobinson(RealVapour):
    description = Cited("Peng-Robinson (k_ij = 0 in ln γ)", "peng-1976")

    def __init__(self, ar: Arithmetic, data: DataSet) -> None:
        self._critical = ar.array(critical.constants_of(data.components))
        super().__init__(ar, data, look_up_volumes=True)

    def ln_phi(self, y: Array, T: Array, P: Array) -> Array:
        a, _, b = fluid.pure_parameters(self.ar, self._critical, T)
        return fluid.Fluid(self.ar, list(a), list(b)).phase(y, T, P, liquid=False).ln_phi


class WilsonVapour(Vapour):
    """The common-tangent paper's last resort. Its two parameters come from a fit."""

    description = "Wilson's equation in y"

    def __init__(self, ar: Arithmetic, data: DataSet, parameters: Sequence[Number]) -> None:
        super().__init__(ar, data)
        self._parameters = parameters

    def ln_phi(self, y: Array, T: Array, P: Array) -> Array:
        return self.ar.eval(objectives.wilson_ln_phi, tuple(y), *self._parameters)


def acids(data: DataSet) -> dict[int, compounds.Compound]:
    """The carboxylic acids among the components, by index."""
    found = {i: compounds.find(component) for i, component in enumerate(data.components)}
    return {i: each for i, each in found.items() if each and families.is_carboxylic_acid(each)}


VAPOURS: dict[str, type[Vapour]] = {
    "ideal": Vapour,
    "virial": Virial,
    "tsonopoulos": Tsonopoulos,
    "hayden-oconnell": HaydenOConnell,
    "dimer": Dimer,
    fluid.PENG_ROBINSON: PengRobinson,
}


def vapour_class(name: str) -> type[Vapour]:
    if name not in VAPOURS:
        raise InputError(f"unknown vapour {name!r}: choose from {', '.join(VAPOURS)}")
    return VAPOURS[name]
