"""From what a user asks of a fit to the plan of its first stage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from vlesym.data import units
from vlesym.data.dataset import DataSet
from vlesym.errors import InputError
from vlesym.fitting import energies, procedure, sizes
from vlesym.fitting.problem import Bounds
from vlesym.fitting.procedure import Plan, Stage
from vlesym.mixtures import parameters as naming
from vlesym.mixtures.activity import Model
from vlesym.numeric.arithmetic import FLOAT64
from vlesym.properties import simulators
from vlesym.symbolic import forms
from vlesym.symbolic.models import FAMILIES

DEPENDENCES = ("none", "b/T", "a+b/T", "T", "P", "auto")


@dataclass(frozen=True)
class Request:
    """What the user asked of a fit. ``vlesym.fit`` documents the fields."""

    model: Any
    objective: str | None = None
    fix: Mapping[str, Any] = field(default_factory=dict)
    bounds: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    start: Mapping[str, Any] = field(default_factory=dict)
    dependence: str = "none"
    """One of ``DEPENDENCES``."""
    terms: int | None = None
    vapour: str = "ideal"
    for_simulator: bool = False
    """Whether UNIQUAC takes the tabulated r and q, as it always does with ``b/T``."""
    two_liquids: bool = False
    """Whether ``check`` finds that the points of a binary imply a split."""

    @property
    def asked(self) -> bool:
        """Whether bounds say which minimum is wanted. Those of α alone do not."""
        return any(map(procedure.is_interaction, self.bounds))

    @property
    def has_start(self) -> bool:
        """Whether a start says so. One that only adds a term, at zero, does not."""
        if isinstance(self.model, Model) and self.model._form.shipped:
            return True
        named = (name for name in self.start if procedure.is_interaction(name))
        return any(not forms.split(n)[1] or naming.exact(n, self.start[n]) for n in named)


def dependence_named(name: str) -> str:
    found = {each.lower(): each for each in DEPENDENCES}.get(str(name).lower().replace(" ", ""))
    if found is None:
        raise InputError(f"unknown dependence {name!r}: choose from {', '.join(DEPENDENCES)}")
    return found


def first_plan(request: Request, data: DataSet, objective: str, notes: dict[str, str]) -> Plan:
    """``notes`` gains what the plan assumed."""
    if request.terms is not None and not 1 <= request.terms <= naming.MAX_ORDER:
        raise InputError(f"terms must be from 1 to {naming.MAX_ORDER}")
    if isinstance(request.model, Model):
        plan = _from_model(request.model, objective, request)
    else:
        plan = _from_name(naming.family_named(request.model), data, objective, request, notes)
    if plan.form.size != (size := len(data.components)):
        raise InputError(f"the model is for {plan.form.size} components, and the set has {size}")
    return replace(plan, bounds=checked_bounds(request.bounds))


def held_terms(request: Request) -> dict[str, Fraction]:
    """What the user fixed of a + b/T. The constants that are fitted first are free of it."""
    if isinstance(request.model, Model):
        return {}
    family = naming.family_named(request.model)
    plain = {
        n: v
        for n, v in request.fix.items()
        if procedure.is_interaction(n) and not naming.has_unit(v)
    }
    held = naming.values_of(family, plain) if all(np.ndim(v) == 0 for v in plain.values()) else {}
    if problem := naming.sign_fault(forms.Form(family, 2, ()), held):
        raise InputError(problem)
    return held


def given_volumes(request: Request, size: int) -> list[Fraction] | None:
    """Wilson's V1, V2, ... in m³/mol, if the user gave them all. Plain numbers count as cm³/mol."""
    given = {**request.start, **request.fix}
    values = list(given.get("V", [given.get(f"V{i + 1}") for i in range(size)]))
    if None in values:
        return None
    return [
        units.quantity(each, "molar volume")
        if naming.has_unit(each)
        else naming.exact("V", each) / 10**6
        for each in values
    ]


def wilson_volumes(data: DataSet, T: float, notes: dict[str, str]) -> list[Fraction]:
    """For energies that are to go into a simulator: the file's, or else that simulator's own."""
    found, origins = [], []
    for i, (component, name) in enumerate(zip(data.components, data.names, strict=True), 1):
        tabulated = None if component.liquid_volume else simulators.wilson_volume(component)
        volume = tabulated or component.liquid_volume or energies.volume(FLOAT64, component, T)
        if volume is None:
            raise InputError(f"Wilson's energies need --fix V{i}=... in cm³/mol, for {name}")
        found.append(volume if isinstance(volume, Fraction) else Fraction(f"{volume:.4g}"))
        own = "the file's" if component.liquid_volume else f"the liquid's own at {T:.0f} K"
        origins.append(sizes.TABULATED if tabulated else own)
    notes["volumes"] = sizes.by_component(origins, data.names)
    return found


def require_fitted(request: Request, stages: Sequence[Stage]) -> None:
    if unknown := set(request.bounds) - {name for stage in stages for name in stage.plan.free}:
        raise InputError(f"{', '.join(sorted(unknown))} has bounds but is not a fitted parameter")


def checked_bounds(given: Mapping[str, Sequence[Any]]) -> Bounds:
    bounds = {}
    for name, pair in given.items():
        if isinstance(pair, str) or len(pair) != 2:
            raise InputError(f"the bounds of {name} must be a pair (low, high)")
        low, high = (None if each is None else naming.exact(name, each) for each in pair)
        if low is not None and high is not None and low >= high:
            raise InputError(f"the lower bound of {name} must be below its upper bound")
        bounds[name] = (low, high)
    return bounds


def _from_model(model: Model, objective: str, request: Request) -> Plan:
    """A model's parameters are free and are a start, but for those that describe the molecules."""
    fixed = {name: naming.exact(name, value) for name, value in request.fix.items()}
    if unknown := (set(fixed) | set(request.start)) - set(model._values):
        raise InputError(f"the model has no parameter {', '.join(sorted(unknown))}")
    fixed = {
        name: model._values[name] for name in model._sizes if name not in request.start
    } | fixed
    free = tuple(name for name in model._values if name not in fixed)
    first = {n: float(naming.exact(n, request.start.get(n, model._values[n]))) for n in free}
    if model._form.shipped:
        others = procedure.default_starts(model.family, free, checked_bounds(request.bounds))
    else:
        others = procedure.grid({n: (v, v / 3, 2 * v + 0.5, -v - 0.1) for n, v in first.items()})
    unit = units.size(model._unit, "pressure")
    starts = [first, *others]
    return Plan(model._form, objective, free, starts, fixed, unit=unit, name="the model as given")


def _given(
    family: str, request: Request
) -> tuple[dict[str, Fraction], dict[str, Fraction], set[str]]:
    """The fixed values, the starts, and the parameters that an energy stands for in whole."""
    both = {**request.start, **request.fix}
    volumes = {name: value for name, value in both.items() if naming.is_volume(family, name)}
    fixed, start = (
        naming.values_of(family, {**volumes, **each}) for each in (request.fix, request.start)
    )
    energies = {name: value for name, value in both.items() if naming.has_unit(value)}
    whole = {forms.split(name)[0] for name in naming.values_of(family, volumes | energies)}
    ratios = {name: start.pop(name) for name in whole if name in start}  # Wilson's V_j/V_i
    return ratios | fixed, start, whole


def _from_name(family: str, data: DataSet, objective: str, request: Request, notes: dict) -> Plan:
    model, size = FAMILIES[family], len(data.components)
    if size > 2 and model.binary:
        others = naming.listed([name for name, each in FAMILIES.items() if not each.binary], "or")
        raise InputError(f"{family} is a model for binaries: use {others}")
    fixed, start, whole = _given(family, request)
    names = [n for n in procedure.constant_names(family, size, request.terms) if n not in whole]
    # Energies that are all held come from a simulator or a paper, and so do its r and q.
    tabulated = request.for_simulator or request.dependence == "b/T" or not (names or start)
    fixed |= sizes.looked_up(family, data, {*fixed, *start}, tabulated, notes)
    for stem in (each.stem for each in model.pairs if each.shared):
        own = (
            {forms.pair_name(stem, i, j, size), forms.pair_name(stem, j, i, size)}
            for i, j in combinations(range(size), 2)
        )
        if all(each & {*fixed, *start} for each in own):
            names.remove(stem)
    free = tuple(name for name in dict.fromkeys([*names, *start]) if name not in fixed)
    form = naming.form_of(family, (*free, *fixed))
    if problem := naming.sign_fault(form, fixed):
        raise InputError(problem)
    starts: list[dict[str, Any]] = procedure.default_starts(
        family, free, checked_bounds(request.bounds)
    )
    if start:
        starts = [starts[len(starts) // 2] | start, *({**start, **each} for each in starts)]
    plan = Plan(form, objective, free, starts, fixed)
    if variables := [each for each in "TP" if form.has_terms_in(each)]:
        return replace(plan, name=f"parameters that depend on {' and '.join(variables)}")
    return plan
