"""Models whose parameters come from elsewhere, to be judged against a set."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from typing import Any

from vlesym.data.dataset import DataSet
from vlesym.errors import InputError, NotApplicable
from vlesym.fitting import sizes
from vlesym.mixtures.fluid import PENG_ROBINSON
from vlesym.mixtures.unifac import UNIFAC
from vlesym.properties import groups, simulators
from vlesym.symbolic import forms
from vlesym.symbolic.models import FAMILIES

_NAMES = {
    "nrtl": {"bij": "tau{}_inv_T", "alphaij": "alpha{}"},
    "uniquac": {"bij": "tau{}_inv_T"},
    "wilson": {"aij": "Lambda{}_a", "bij": "Lambda{}_inv_T"},
    PENG_ROBINSON: {"kij": "k{}"},
}
"""From thermo's names for ChemSep's parameters."""


def _missing(family: str, data: DataSet) -> list[str]:
    pairs = ((i, j) for i, j in permutations(range(len(data.names)), 2) if i < j)
    return [
        f"{data.names[i]} + {data.names[j]}"
        for i, j in pairs
        if not simulators.pair(family, data.components[i], data.components[j])
    ]


def in_chemsep(data: DataSet) -> list[str]:
    """The models for which it has every pair."""
    return [family for family in _NAMES if not _missing(family, data)]


def chemsep(family: str, data: DataSet, notes: dict[str, str]) -> dict[str, Any]:
    """A missing pair is refused: taking it as 0 would look like an ideal mixture."""
    if family not in _NAMES:
        raise InputError(f"ChemSep has no parameters of {family}: choose from {', '.join(_NAMES)}")
    if missing := _missing(family, data):
        others = [f"--given chemsep:{each}" for each in in_chemsep(data)] or ["--given unifac"]
        raise InputError(
            f"{data.source}: ChemSep has no {family} parameters for {'; '.join(missing)}. "
            f"Try {' or '.join(others)}"
        )
    values: dict[str, Any] = {}
    for i, j in permutations(range(size := len(data.names)), 2):
        row = simulators.pair(family, data.components[i], data.components[j]) or {}
        for key, name in _NAMES[family].items():
            if i < j or key not in ("alphaij", "kij"):
                values[name.format(forms.pair_name("", i, j, size))] = Fraction(row[key])
    if family in FAMILIES:
        values |= sizes.looked_up(family, data, (), True, notes)
    notes["parameters"] = "ChemSep's, as thermo ships them"
    return {"alpha" if (n, size) == ("alpha12", 2) else n: v for n, v in values.items()}


def unifac(data: DataSet, notes: dict[str, str]) -> UNIFAC:
    try:
        mixture = groups.dortmund(data.components, data.names)
    except NotApplicable as reason:
        raise InputError(f"{data.source}: {reason}") from None
    listed = (f"{name}: {own}" for name, own in zip(data.names, mixture.groups, strict=True))
    notes["groups"] = f"of modified UNIFAC (Dortmund); {'; '.join(listed)}"
    return UNIFAC.of(mixture)


def renumbered(family: str, values: Mapping[str, Any], order: Sequence[int]) -> dict[str, Any]:
    """The same mixture's parameters, with the old component ``order[k]`` as component k."""
    size, found = len(order), {}
    for name, value in values.items():
        parameter, suffix = forms.split(name)
        stem, digits = re.split(r"(?=\d)|$", parameter, maxsplit=1)
        if family in FAMILIES and FAMILIES[family].series:  # Odd terms change their sign.
            found[name] = value * (-1) ** (order[0] * (int(digits) + (suffix == "_x")))
            continue
        old = [digits] if stem in ("r", "q") else digits.split("_") if "_" in digits else [*digits]
        new = [order.index(int(each) - 1) for each in old]
        if len(new) == 2:
            i, j = sorted(new) if stem in ("k", "l") else new
            stem = forms.pair_name(stem, i, j, size)
        found[stem + (str(new[0] + 1) if len(new) == 1 else "") + suffix] = value
    return found
