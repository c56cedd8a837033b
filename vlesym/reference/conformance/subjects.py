"""What can be verified, and what the columns of its tables are called."""

import functools
import inspect
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import permutations

from vlesym.data import units
from vlesym.errors import InputError
from vlesym.mixtures import parameters
from vlesym.reference.conformance import fluids
from vlesym.symbolic import cubic, forms, tabulated, vapour_pressure
from vlesym.symbolic.models import FAMILIES
from vlesym.symbolic.tabulated import Layout

MOST_COMPONENTS = 9
EQUATIONS = tuple(name for name in vapour_pressure.EQUATIONS if name != "constant")
BLACK_BOX = "black-box"

_GREEK = str.maketrans(
    {"γ": "gamma", "τ": "tau", "α": "alpha", "λ": "lambda", "∂": "d"}
    | {"φ": "phi", "ω": "omega", "χ": "chi", "δ": "delta"}
)
_DIMENSIONS = {
    r"T|Tc\d?|T0": "temperature",
    r"P|Pc\d?|P0": "pressure",
    "heat|excess_enthalpy": "molar energy",
    "excess_heat_capacity": "molar heat capacity",
    r"V\d|excess_volume": "molar volume",
}


@dataclass(frozen=True)
class Subject:
    kind: str
    """``model``, ``equation`` (of a vapour pressure), ``fluid``, ``test`` or ``black-box``."""
    name: str

    @property
    def title(self) -> str:
        """Its name on the command line, where a test yields to a model of the same name."""
        return self.name + "-test" * (self.kind == "test" and self.name in FAMILIES)


def squeezed(text: str) -> str:
    """What the spellings of one name share: ``ln γ1``, ``ln(gamma_1)`` and ``ln_gamma1``."""
    text = units.plain(text).lower().translate(_GREEK).replace("vapor", "vapour")
    return re.sub(r"[-\s_()\[\]/'\"]", "", text)


def formulas() -> list[Subject]:
    return [
        *(Subject("model", name) for name in FAMILIES),
        *(Subject("equation", name) for name in EQUATIONS),
        *(Subject("fluid", name) for name in cubic.EQUATIONS),
    ]


def tests() -> list[Subject]:
    from vlesym.consistency import registry

    return [Subject("test", name) for name in registry.METHODS]


def named(name: str) -> Subject:
    wanted = squeezed(name).replace("é", "e")
    for subject in (*formulas(), Subject(BLACK_BOX, BLACK_BOX)):
        if squeezed(subject.name) == wanted:
            return subject
    for subject in tests():
        if squeezed(subject.name) in (wanted, wanted.removesuffix("test")):
            return subject
    known = ", ".join(subject.title for subject in (*formulas(), *tests()))
    raise InputError(f"unknown name {units.quoted(name)}: choose from {known}")


def _coefficients(equation: str) -> list[str]:
    return list(inspect.signature(vapour_pressure.EQUATIONS[equation]).parameters)[1:]


def _parameters(family: str) -> list[str]:
    model = FAMILIES[family]
    every = range(1, (2 if model.binary else MOST_COMPONENTS) + 1)
    pairs = [f"{i}{j}" for i, j in permutations(every, 2)]
    orders = range(parameters.MAX_ORDER + 1)
    stems = [f"{each.stem}{k}" for each in model.series for k in orders]
    for each in model.pairs:
        own = [pair for pair in pairs if pair[0] < pair[1] or not each.symmetric]
        stems += [each.stem + pair for pair in [""] * each.shared + own]
    of_components = [each.stem for each in model.sizes] + ["V"] * model.takes_volumes
    plain = [f"A{pair}" for pair in pairs if model.energy]
    plain += [f"{stem}{i}" for stem in of_components for i in every]
    suffixes = ("", *forms.TERMS, forms.COMPOSITION_TERM)
    return [*plain, *(stem + suffix for stem in stems for suffix in suffixes)]


@functools.cache
def output_columns(subject: Subject) -> dict[str, str]:
    """The quantity that each possible output column belongs to."""
    by_kind: dict[str, Iterable[str]] = {
        "equation": tabulated.OF_VAPOUR_PRESSURES,
        "fluid": tabulated.OF_FLUIDS,
    }
    known = by_kind.get(subject.kind, tabulated.OF_MODELS)
    if subject.kind == "test":
        return {"value": "value"}
    return {
        name: quantity
        for quantity in (("ln_gamma", "gamma") if subject.kind == BLACK_BOX else known)
        for name in tabulated.column_names(quantity, MOST_COMPONENTS)
    }


@functools.cache
def _vocabulary(subject: Subject) -> dict[str, str]:
    if subject.kind == "test":
        inputs = ["quantity"]
    elif subject.kind == "equation":
        inputs = ["T", *_coefficients(subject.name)]
    else:
        inputs = ["T", "P", *(f"x{i}" for i in range(1, MOST_COMPONENTS + 1))]
        inputs += _parameters(subject.name) if subject.kind == "model" else []
        inputs += fluids.parameters(MOST_COMPONENTS) if subject.kind == "fluid" else []
    names = [*inputs, *output_columns(subject)]
    # tau12_T and tau12_t differ in case alone: each is found by its own spelling.
    return {squeezed(name): name for name in reversed(names)} | {name: name for name in names}


def dimension(subject: Subject, name: str) -> str | None:
    if subject.name in parameters.PAIR_STEMS and re.fullmatch(r"A\d\d", name):
        return "molar energy"
    return next((found for names, found in _DIMENSIONS.items() if re.fullmatch(names, name)), None)


def column(subject: Subject, header: str) -> tuple[str, str] | None:
    """The column that a header names, and the unit that it states."""
    known, text = _vocabulary(subject), units.plain(header)
    if name := known.get(text) or known.get(squeezed(text)):
        return name, ""
    if match := re.fullmatch(r"([^/(\[]+)[/(\[](.+)", text):
        name = known.get(squeezed(match[1]))
        if name and dimension(subject, name):
            return name, match[2].strip("()[] ")
    return None


def layout_of(subject: Subject, names: Collection[str]) -> Layout:
    """The layout with these input columns, if they are enough."""
    if subject.kind == "fluid":
        return fluids.layout_of(subject.name, names)
    if subject.kind == "equation":
        given = [name for name in _coefficients(subject.name) if name != "unit" or name in names]
        _require(subject, ["T", *given], names)
        return Layout(subject.name, 0, ("T",), tuple(given))
    conditions = tuple(name for name in "TP" if name in names)
    given = [name for name in names if name not in conditions and not re.fullmatch(r"x\d", name)]
    if not given:
        names_taken = parameters.example_names(subject.name)
        raise InputError(
            f"no column holds a parameter: {subject.name} takes {names_taken}"
            f". If they are unknown, verify it as the model {BLACK_BOX}"
        )
    energies = tuple(name for name in given if dimension(subject, name) == "molar energy")
    if FAMILIES[subject.name].takes_volumes:
        _require(subject, [f"V{i}" for name in energies for i in name[1:]], names)
    draft = Layout(subject.name, 0, conditions, tuple(given), energies)
    form = parameters.form_of(subject.name, tuple(tabulated.coefficients(draft)))
    _require(subject, [name for name in "TP" if form.depends_on(name)], names)
    layout = Layout(subject.name, form.size, conditions, tuple(given), energies)
    if extra := [name for name in names if name not in layout.inputs]:
        raise InputError(f"there is a column {extra[0]}, but parameters for {form.size} components")
    absent = [name for name in layout.fractions if name not in names]
    _require(subject, absent[:-1], names)
    return layout


def _require(subject: Subject, needed: Iterable[str], names: Collection[str]) -> None:
    if missing := [name for name in dict.fromkeys(needed) if name not in names]:
        raise InputError(f"{subject.name} needs a column for {', '.join(missing)}")


def outputs_of(subject: Subject, layout: Layout, names: Iterable[str]) -> dict[str, list[str]]:
    """These output columns by quantity, if the inputs determine them."""
    grouped: dict[str, list[str]] = {quantity: [] for quantity in tabulated.quantities(layout)}
    for name in names:
        quantity = output_columns(subject)[name]
        if quantity not in grouped or name not in tabulated.column_names(quantity, layout.size):
            raise InputError(f"{name} does not follow from the inputs {', '.join(layout.inputs)}")
        grouped[quantity].append(name)
    return {quantity: found for quantity, found in grouped.items() if found}
