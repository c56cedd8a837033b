"""``vlesym.PengRobinson`` and ``vlesym.SoaveRedlichKwong``."""

import copy
import html
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import Any, ClassVar

import mpmath
import numpy as np

from vlesym.api.system import State, as_columns, shaped
from vlesym.data import units
from vlesym.data.dataset import Component, DataSet
from vlesym.errors import InputError, NotApplicable
from vlesym.mixtures import bubble, fluid, states
from vlesym.mixtures import parameters as naming
from vlesym.mixtures.activity import MODELS, Model
from vlesym.mixtures.equilibrium import Saturation
from vlesym.mixtures.states import Composition, Quantity, Scalar
from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Array, Values, arithmetic
from vlesym.properties import critical
from vlesym.symbolic.forms import pair_name, split
from vlesym.symbolic.mixing_rules import RULES

_LIQUID = {"liquid": True, "vapour": False, "vapor": False}


class EquationOfState:
    """A cubic equation of state with Soave's α. Its subclasses describe the arguments."""

    family: ClassVar[str]

    def __init__(
        self,
        components: DataSet | Sequence[str] | None = None,
        *,
        Tc: Sequence[Scalar] | None = None,
        Pc: Sequence[Scalar] | None = None,
        omega: Sequence[Scalar] | None = None,
        mixing: str = "van-der-waals",
        activity: Model | None = None,
        **binary: Scalar | Sequence[Sequence[Scalar]] | Array,
    ) -> None:
        self._critical = _constants(components, {"Tc": Tc, "Pc": Pc, "omega": omega})
        self._size = len(self._critical[0])
        if not isinstance(mixing, str) or mixing not in RULES:
            raise InputError(f"unknown mixing rule {mixing!r}: choose from {', '.join(RULES)}")
        _check_activity(mixing, activity, self._size)
        self.mixing, self.activity = mixing, activity
        self._binary = _binary(binary, mixing, self._size)

    @property
    def constants(self) -> dict[str, list[float]]:
        """``Tc``, ``Pc`` and ``omega``, as given or looked up."""
        rows = zip(("Tc", "Pc", "omega"), self._critical, strict=True)
        return {name: [float(each) for each in row] for name, row in rows}

    @property
    def parameters(self) -> dict[str, float]:
        """The binary parameters, and those of the activity model."""
        own = {name: float(value) for name, value in self._binary.items()}
        return own | (self.activity.parameters if self.activity else {})

    def ln_phi(
        self, x: Composition, T: Quantity, P: Quantity, phase: str, *, digits: int | None = None
    ) -> tuple[Values, ...]:
        """ln φ of each component in the ``liquid`` or the ``vapour``.

        Where the equation has only one volume at that T and P, both names mean that one.
        """
        return self._property("ln_phi", x, T, P, phase, digits)

    def Z(
        self, x: Composition, T: Quantity, P: Quantity, phase: str, *, digits: int | None = None
    ) -> Values:
        """The compressibility factor."""
        return self._property("Z", x, T, P, phase, digits)

    def volume(
        self, x: Composition, T: Quantity, P: Quantity, phase: str, *, digits: int | None = None
    ) -> Values:
        """The molar volume in m³/mol."""
        return self._property("v", x, T, P, phase, digits)

    def pressure(
        self, x: Composition, T: Quantity, v: Quantity, *, digits: int | None = None
    ) -> Values:
        """The pressure at a molar volume."""
        ar = _arithmetic(digits, x, T, v)
        with ar.scope():
            z, T, v = self._state(ar, x, T, "temperature", v, "molar volume")
            P = self._at(ar)(T).pressure(z, T, v)
            if not ar.isfinite(P).all():
                raise InputError("the molar volume must exceed the covolume b; it is in m³/mol")
            return states.unpacked(P[()], np.ndim(P))

    def bubble_pressure(self, x: Composition, T: Quantity, *, digits: int | None = None) -> State:
        """Where the liquid x has no bubble point, P and y are NaN and a warning says so."""
        return self._bubble(x, T, "P", digits)

    def bubble_temperature(
        self, x: Composition, P: Quantity, *, digits: int | None = None
    ) -> State:
        """Where the liquid x has no bubble point, T and y are NaN and a warning says so."""
        return self._bubble(x, P, "T", digits)

    def _with(self, values: Mapping[str, Any]) -> "EquationOfState":
        """The same equation with these values of all its ``parameters``, and of further terms."""
        other = copy.copy(self)
        other._binary = {n: naming.exact(n, v) for n, v in values.items() if fluid.is_binary(n)}
        if self.activity:
            own = {name: value for name, value in values.items() if name not in other._binary}
            other.activity = self.activity._with(own)
        return other

    def _at(self, ar: Arithmetic) -> Callable[[Array], fluid.Fluid]:
        constants, model = ar.array(self._critical), self.activity
        form, values = (model._form, list(model._values.values())) if model else (None, [])

        def at(T: Array) -> fluid.Fluid:
            a, da, b = map(list, fluid.pure_parameters(ar, constants, T, self.family))
            (k, dk), (m, _) = (fluid.pair_values(ar, self._binary, s, self._size, T) for s in "kl")
            return fluid.Fluid(ar, a, b, k, m, self.mixing, form, values, self.family, da, dk)

        return at

    def _state(self, ar: Arithmetic, x: Any, *given: Any) -> tuple[Any, ...]:
        """The mole fractions, and then each value that is followed by its dimension."""
        if self._size == 1 and not isinstance(x, list | tuple):
            x = [x]
        z = states.composition(ar, x, self._size)
        values = [states.positive(ar, *pair) for pair in zip(given[::2], given[1::2], strict=True)]
        if not all(ar.isfinite(each).all() for each in values):
            raise InputError(f"the {' and the '.join(given[1::2])} must be finite")
        try:
            np.broadcast_shapes(*map(np.shape, (*z, *values)))
        except ValueError:
            raise InputError("the arrays have shapes that do not broadcast") from None
        return z, *values

    def _property(self, name: str, x: Any, T: Any, P: Any, phase: str, digits: int | None) -> Any:
        if not isinstance(phase, str) or phase not in _LIQUID:
            raise InputError(f"the phase must be 'liquid' or 'vapour', not {phase!r}")
        ar = _arithmetic(digits, x, T, P)
        with ar.scope():
            z, T, P = self._state(ar, x, T, "temperature", P, "pressure")
            found = self._at(ar)(T).phase(z, T, P, _LIQUID[phase])
            if not ar.isfinite(found.Z).all():
                message = "the mixing rule gives no positive covolume here, or overflows"
                warnings.warn(message, RuntimeWarning, stacklevel=3)
            return states.unpacked(np.asarray(getattr(found, name))[()], np.ndim(found.Z))

    def _bubble(self, x: Any, given: Any, find: str, digits: int | None) -> State:
        ar, held = _arithmetic(digits, x, given), "T" if find == "P" else "P"
        dimension = "temperature" if find == "P" else "pressure"
        with ar.scope():
            z, fixed = self._state(ar, x, given, dimension)
            columns, shape = as_columns(*z, fixed)
            rounded, at = np.asarray(columns, dtype=float), self._at(FLOAT64)
            found = bubble.search(
                at, FLOAT64.array(self._critical), rounded[:-1], rounded[-1], find
            )
            stable = bubble.is_stable(at, found.x, found.T, found.P)
            if ar.digits:
                start = Saturation(*map(ar.array, vars(found).values()))
                start = replace(start, x=columns[:-1], **{held: columns[-1]})
                found = bubble.refine(ar, self._at(ar), start, find)
            if (missing := ~ar.isfinite(found.ln_K[0])).any():
                which = f"{missing.sum()} of {missing.size} liquids" if shape else "this liquid"
                warnings.warn(
                    f"there is no bubble point for {which} at that {dimension}: the bubble curve "
                    "ends before it gets there, as it does at a critical point",
                    RuntimeWarning,
                    stacklevel=3,
                )
            x, y = (tuple(shaped(each, shape) for each in phase) for phase in (found.x, found.y))
            return State(x, y, *(shaped(each, shape) for each in (found.T, found.P, stable)))

    def __repr__(self) -> str:
        arguments = self.constants | {name: float(v) for name, v in self._binary.items() if v}
        rule = {"mixing": self.mixing, "activity": self.activity} if self.activity else {}
        listed = ", ".join(f"{name}={value!r}" for name, value in (arguments | rule).items())
        return f"{type(self).__name__}({listed})"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{html.escape(name)}</th><td>{value}</td></tr>"
            for name, value in (self.constants | self.parameters).items()
        )
        return f"<p><b>{type(self).__name__}</b>, {self.mixing} mixing</p><table>{rows}</table>"


class PengRobinson(EquationOfState):
    r"""Peng and Robinson's equation of state, for any number of components.

    .. math::
        P = \frac{RT}{v - b} - \frac{a(T)}{v^2 + 2 b v - b^2}

    The constants a and b come from Tc, Pc and ω, by a mixing rule. The methods take x1 or a list of
    mole fractions, T in kelvin and P in pascal, as numbers or arrays.

    Args:
        components: Names, or a data set. Constants that are not given are looked up.
        Tc, Pc, omega: A list each, in kelvin and pascal or as texts with units.
        mixing: ``van-der-waals``, ``wong-sandler``, ``wong-sandler-geometric`` or ``umr``.
        activity: The activity model of the last three.
        binary: ``k12``, ``l12``, ``k13`` and so on, or symmetric matrices ``k`` and ``l``. What is
            not given is zero. A k_ij takes terms in T, as ``k12_inv_T`` for a coefficient of 1/T.

    Examples:
        >>> import vlesym
        >>> eos = vlesym.PengRobinson(["ethane", "butane"], k12=0.03)
        >>> round(eos.bubble_pressure(0.4, 320).P / 1e6, 2)
        2.36

    References:
        * Peng, D.-Y.; Robinson, D. B. Ind. Eng. Chem. Fundam. 1976, 15, 59-64.
          doi:10.1021/i160057a011.
    """

    family = "peng-robinson"


class SoaveRedlichKwong(EquationOfState):
    r"""The Soave-Redlich-Kwong equation of state, for any number of components.

    .. math::
        P = \frac{RT}{v - b} - \frac{a(T)}{v (v + b)}

    The constants a and b come from Tc, Pc and ω, by a mixing rule. The methods take x1 or a list of
    mole fractions, T in kelvin and P in pascal, as numbers or arrays.

    Args:
        components: Names, or a data set. Constants that are not given are looked up.
        Tc, Pc, omega: A list each, in kelvin and pascal or as texts with units.
        mixing: ``van-der-waals``, ``wong-sandler``, ``wong-sandler-geometric`` or ``umr``.
        activity: The activity model of the last three.
        binary: ``k12``, ``l12``, ``k13`` and so on, or symmetric matrices ``k`` and ``l``. What is
            not given is zero. A k_ij takes terms in T, as ``k12_inv_T`` for a coefficient of 1/T.

    Examples:
        >>> import vlesym
        >>> eos = vlesym.SoaveRedlichKwong(["ethane", "butane"], k12=0.03)
        >>> round(eos.bubble_pressure(0.4, 320).P / 1e6, 2)
        2.37

    References:
        * Soave, G. Chem. Eng. Sci. 1972, 27, 1197-1203. doi:10.1016/0009-2509(72)80096-4.
    """

    family = "soave-redlich-kwong"


EQUATIONS = {each.family: each for each in (PengRobinson, SoaveRedlichKwong)}


def described(model: EquationOfState) -> dict[str, Any]:
    """What a saved fit needs besides the parameters."""
    activity = model.activity.family if model.activity else None
    return model.constants | {"mixing": model.mixing, "activity": activity}


def rebuilt(family: str, about: Mapping[str, Any], values: Mapping[str, Any]) -> EquationOfState:
    """From ``described`` and the parameters."""
    binary = {name: value for name, value in values.items() if fluid.is_binary(name)}
    own = {name: value for name, value in values.items() if name not in binary}
    activity = MODELS[about["activity"]](**own) if about["activity"] else None
    return EQUATIONS[family](**{**about, "activity": activity}, **binary)


def _arithmetic(digits: int | None, *values: Any) -> Arithmetic:
    return arithmetic(mpmath.mp.dps if digits is None and states.holds_mpf(*values) else digits)


def _listed(name: str, values: Any) -> list[Any]:
    if np.ndim(np.asarray(values, dtype=object)) != 1 or not len(values):
        raise InputError(f"{name} must be a list, with one entry for each component")
    return list(values)


def _exact(name: str, value: Any, dimension: str | None) -> Fraction:
    if dimension and isinstance(value, str) and not value.strip()[-1:].isdigit():
        value = units.quantity(value, dimension)
    number = naming.exact(name, value)
    if dimension and number <= 0:
        raise InputError(f"{name} must be positive, in SI units")
    return number


def _constants(components: Any, given: Mapping[str, Any]) -> list[list[Fraction]]:
    """A row each of Tc, Pc and ω."""
    lists = {name: _listed(name, values) for name, values in given.items() if values is not None}
    if isinstance(components, DataSet):
        known = list(components.components)
    elif components is not None:
        known = [Component(str(name)) for name in _listed("components", components)]
    elif len(lists) < len(given):
        raise InputError("give the components' names, or all of Tc, Pc and omega")
    else:
        known = [Component()] * len(lists["Tc"])
    for (name, field), dimension in zip(
        zip(given, critical.FIELDS, strict=True), ("temperature", "pressure", None), strict=True
    ):
        if name in lists:
            if len(lists[name]) != len(known):
                raise InputError(
                    f"{name} has {len(lists[name])} entries for {len(known)} components"
                )
            values: list[Any] = [_exact(name, each, dimension) for each in lists[name]]
            known = [replace(c, **{field: v}) for c, v in zip(known, values, strict=True)]
    try:
        return critical.constants_of(known, hint=False)
    except NotApplicable as reason:
        raise InputError(f"{reason}: give Tc, Pc and omega") from None


def _check_activity(mixing: str, model: Any, size: int) -> None:
    if "activity" not in RULES[mixing]:
        if model is not None:
            raise InputError(f"{mixing} mixing takes no activity model: choose another mixing=")
    elif not isinstance(model, Model):
        raise InputError(f"{mixing} mixing needs an activity model, as in activity=NRTL(...)")
    elif model._form.size != size:
        raise InputError(f"the activity model is for {model._form.size} components, not {size}")
    elif model._form.depends_on("P"):
        raise InputError("the activity model of a mixing rule must not depend on pressure")
    elif model.family == "uniquac" and any(n[0] == "r" and "_" in n for n in model._values):
        raise InputError("UNIQUAC's r must be constant in a mixing rule")


def _binary(given: Mapping[str, Any], mixing: str, size: int) -> dict[str, Fraction]:
    """Every k_ij and l_ij that the rule takes, for i < j."""
    pairs, stems = list(combinations(range(size), 2)), [s for s in "kl" if s in RULES[mixing]]
    names = {
        pair_name(stem, *either, size): pair_name(stem, *pair, size)
        for stem in stems
        for pair in pairs
        for either in (pair, pair[::-1])
    }
    for name in given:
        if (pair := split(name)[0]) in names and pair[0] == "k" and split(name)[1] in fluid.TERMS:
            names[name] = names[pair] + split(name)[1]
    entries = []
    for name, value in given.items():
        table = np.asarray(value, dtype=object)
        if name in stems:
            if table.shape != (size, size) or any(naming.exact(name, v) for v in table.diagonal()):
                raise InputError(f"{name} must be a {size} × {size} matrix with a zero diagonal")
            cells = [each for pair in pairs for each in (pair, pair[::-1])]
            entries += [(pair_name(name, *cell, size), table[cell]) for cell in cells]
        elif name in names:
            entries.append((name, value))
        else:
            taken = ", ".join(dict.fromkeys(names.values())) or "none"
            raise InputError(f"{mixing} mixing has no parameter {name!r} here: it takes {taken}")
    found: dict[str, Fraction] = {}
    for name, value in entries:
        number = naming.exact(name, value)
        if found.setdefault(names[name], number) != number:
            raise InputError(f"{names[name]} is given two values: the parameters are symmetric")
    return {name: found.get(name, Fraction(0)) for name in names.values()}
