"""From parameters as people write them to a form and exact values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np

from vlesym.data import units
from vlesym.errors import InputError
from vlesym.symbolic import forms, models
from vlesym.symbolic.constants import VALUES, R
from vlesym.symbolic.family import Pair, Parameter, Series, Size
from vlesym.symbolic.models import FAMILIES

GAS_CONSTANT = Fraction(VALUES[R].p, VALUES[R].q)
MAX_ORDER = 40

_PAIR = r"(?P<i>[1-9])(?P<j>[1-9])|(?P<k>[1-9]\d?)_(?P<l>[1-9]\d?)"
PAIR_STEMS = {name: each.energy.stem for name, each in FAMILIES.items() if each.energy}
"""For each model that takes energies, the stem of the parameter that they stand for."""


def _pattern(parameter: Parameter, binary: bool) -> str:
    """The indices that may follow a parameter's stem."""
    if isinstance(parameter, Pair):
        return ("12|21" if binary else _PAIR) + "|" * parameter.shared
    if isinstance(parameter, Series):
        return r"(?P<order>0|[1-9]\d?)" if parameter.first == 0 else r"(?P<order>[1-9]\d?)"
    return r"(?P<n>[1-9]\d?)"


def _indices(family: str, name: str) -> dict[str, int] | None:
    """The numbers in a coefficient's name. None if the model has no such coefficient."""
    name = forms.split(name)[0]
    if (parameter := models.parameter(family, name)) is None:
        return None
    match = re.fullmatch(_pattern(parameter, FAMILIES[family].binary), name[len(parameter.stem) :])
    return match and {key: int(value) for key, value in match.groupdict().items() if value}


def listed(names: Sequence[str], last: str = "and") -> str:
    """Names as a sentence lists them."""
    return f" {last} ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def example_names(family: str) -> str:
    """The parameters of a binary, in words."""
    names = []
    for each in FAMILIES[family].parameters:
        if isinstance(each, Series):
            names.append("".join(f"{each.stem}{k}, " for k in range(each.first, 2)) + "...")
        elif isinstance(each, Pair):
            indices = [""] if each.shared else ["12"] if each.symmetric else ["12", "21"]
            names += [each.stem + pair for pair in indices]
        else:
            names += [f"{each.stem}1", f"{each.stem}2"]
    return listed(names)


def is_volume(family: str, name: str) -> bool:
    """Whether a name is that of the liquid volumes that go with a model's energies."""
    return FAMILIES[family].takes_volumes and re.fullmatch(r"V\d*", name) is not None


def is_size(family: str, name: str) -> bool:
    """Whether a coefficient is a constant of one component, which a fit holds."""
    return isinstance(models.parameter(family, forms.split(name)[0]), Size)


def family_named(name: str) -> str:
    squeezed = re.sub(r"[-_ ]", "", name.lower()).replace("é", "e")
    for family in FAMILIES:
        if family.replace("-", "") == squeezed:
            return family
    raise InputError(f"unknown model {name!r}: choose from {', '.join(FAMILIES)}")


def takes(family: str, name: str) -> bool:
    """Whether a name is that of a coefficient, an energy or a volume of this family."""
    model, plain = FAMILIES[family], forms.split(name)[0]
    is_table = not model.binary and any(each.stem == plain for each in model.parameters)
    is_energy = bool(model.energy and re.fullmatch("A[1-9][0-9_]+", plain))
    return is_table or is_energy or is_volume(family, plain) or _indices(family, name) is not None


def exact(name: str, value: Any) -> Fraction:
    try:
        return units.exact(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def flushed(value: Any) -> Any:
    """A fit to exact data can leave a zero as 1e-300, which input would refuse as absurd."""
    return 0 if abs(float(value)) < 10.0 ** (1 - units.MAX_EXPONENT) else value


def has_unit(value: Any) -> bool:
    return isinstance(value, str) and re.search(r"(mol\S*|K)\s*$", value) is not None


def _spread(family: str, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Lists and matrices, entry by entry: ``r=[...]`` gives r1, and ``tau=[[...]]`` tau12."""
    for name, value in given.items():
        stem, suffix = forms.split(name)
        table = np.asarray(value, dtype=object)
        if table.ndim == 0:
            yield name, value
        elif table.ndim == 1:
            series = models.parameter(family, stem)
            first = series.first if isinstance(series, Series) else 1
            yield from ((f"{stem}{k}{suffix}", each) for k, each in enumerate(table, first))
        elif table.shape == (len(table), len(table)):
            for i, j in permutations(range(len(table)), 2):
                yield forms.pair_name(stem, i, j, len(table)) + suffix, table[i, j]
        else:
            raise InputError(f"{name} must be a number, a list or a square matrix")


def _over_R(name: str, value: str) -> Fraction:
    """An energy in J/mol, cal/mol or the like, or E/R in K, as kelvin."""
    try:
        if value.rstrip().endswith("K"):
            return units.number(value.rstrip()[:-1].strip())
        return units.quantity(value, "molar energy") / GAS_CONSTANT
    except InputError as error:
        raise InputError(
            f"{name}: {error}. Write it as '1133.67 cal/mol', in J/mol or in K"
        ) from None


def _entries(family: str, name: str, value: Any, volumes: Mapping[str, Any]) -> dict[str, Fraction]:
    """The coefficients that one given value stands for."""
    pair = re.fullmatch(rf"A({_PAIR})", name) if family in PAIR_STEMS else None
    if not pair and not has_unit(value):
        return {name: exact(name, value)}
    if not has_unit(value):
        raise InputError(f"{name} is an energy and needs its unit, as in '{value} cal/mol'")
    parameter = models.parameter(family, name)
    if isinstance(parameter, Size) and parameter.constant == "liquid volume":
        return {name: _volume(name, value)}
    if not pair and (FAMILIES[family].needs_T or isinstance(parameter, Size)):
        raise InputError(f"{name} takes a plain number")
    if not pair and (forms.split(name)[1] or family in PAIR_STEMS):
        raise InputError(f"{name} takes a plain number; an energy is given as A12='... cal/mol'")
    kelvin = _over_R(name, value)
    if not pair:
        return {f"{name}_inv_T": kelvin}
    i, j = (f"V{index}" for index in pair.groups()[1:] if index)
    if FAMILIES[family].takes_volumes and (i not in volumes or j not in volumes):
        raise InputError(f"{FAMILIES[family].title}'s energies need the liquid volumes {i} and {j}")
    return forms.from_energy(family, pair[1], kelvin, volumes.get(i), volumes.get(j))


def _volume(name: str, value: Any) -> Fraction:
    """Only ratios matter, so plain numbers may be in any one unit."""
    volume = units.quantity(value, "molar volume") if has_unit(value) else exact(name, value)
    if volume <= 0:
        raise InputError(f"{name} must be positive")
    return volume


def _in_order(family: str, name: str, value: Fraction) -> tuple[str, Fraction]:
    """A symmetric p21 as p12. Its term in x2 − x1 is one in x1 − x2 with the other sign."""
    plain, suffix = forms.split(name)
    pair = models.parameter(family, plain)
    if not (isinstance(pair, Pair) and pair.symmetric and (found := _indices(family, name))):
        return name, value
    i, j = found.values()
    if i <= j:
        return name, value
    sign = -1 if suffix == forms.COMPOSITION_TERM else 1
    return f"{pair.stem}{j}{'_' * ('_' in plain)}{i}{suffix}", sign * value


def values_of(family: str, given: Mapping[str, Any]) -> dict[str, Fraction]:
    """Exact coefficients by their own names."""
    flat = dict(_spread(family, given))
    names = [name for name in flat if name != "V" and is_volume(family, name)]
    volumes = {name: _volume(name, flat.pop(name)) for name in names}
    values: dict[str, Fraction] = {}
    for name, value in flat.items():
        for key, number in _entries(family, name, value, volumes).items():
            if key in values:
                raise InputError(f"{key} is given twice")
            values[key] = number
    ordered: dict[str, Fraction] = {}
    for key, number in (_in_order(family, *each) for each in values.items()):
        if ordered.setdefault(key, number) != number:
            raise InputError(f"{key} is symmetric, and is given two values")
    return ordered


def form_of(family: str, names: tuple[str, ...]) -> forms.Form:
    """The form with these coefficients, if they are the family's and none is missing."""
    size = 2
    for name in names:
        found = _indices(family, name)
        indices = [value for key, value in (found or {}).items() if key != "order"]
        if found is None or len(set(indices)) < len(indices) or found.get("order", 0) > MAX_ORDER:
            raise InputError(
                f"{family} has no parameter {name!r}: it takes {example_names(family)}"
            )
        size = max(size, *indices, 0)
    present = {forms.split(name)[0] for name in names}
    missing = [options[0] for options in _required(family, size) if not present & set(options)]
    if missing:
        raise InputError(f"{family} needs {', '.join(dict.fromkeys(missing))}")
    return forms.Form(family, size, names)


def _required(family: str, size: int) -> Iterator[list[str]]:
    """For each quantity that the family needs, the names that can give it."""
    model = FAMILIES[family]
    yield from ([f"{each.stem}{each.first}"] for each in model.series if not each.optional)
    for i, j in permutations(range(size), 2):
        for pair in (each for each in model.pairs if not each.optional):
            own, mirrored = (forms.pair_name(pair.stem, *each, size) for each in ((i, j), (j, i)))
            if pair.shared:
                yield [pair.stem, own, mirrored]
            elif i < j or not pair.symmetric:
                yield [own]
        yield from ([f"{each.stem}{i + 1}"] for each in model.sizes)


def sign_fault(form: forms.Form, values: Mapping[str, Any]) -> str | None:
    for name, value in values.items():
        positive = is_size(form.family, name) or form.is_positive(name)
        if positive and not forms.split(name)[1] and value <= 0:
            return f"{name} must be positive"
        size = models.parameter(form.family, name)
        if isinstance(size, Size) and size.limits and not size.limits[0] < value < size.limits[1]:
            return f"{name} must be in {size.unit}, and no liquid has {float(value):g}"
    return None


def fault(form: forms.Form, values: Mapping[str, Any]) -> str | None:
    """Why these numbers do not make a model, if that can be told without T and P."""
    problem, pole = sign_fault(form, values), FAMILIES[form.family].pole
    if problem or not pole or any(forms.split(name)[1] for name in form.parameters):
        return problem
    return pole({name: float(value) for name, value in values.items()})
