"""The constants of the components that a fit holds, such as UNIQUAC's r and q."""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction

from vlesym.data.dataset import Component, DataSet
from vlesym.errors import InputError
from vlesym.properties import groups, simulators
from vlesym.symbolic.family import Constant
from vlesym.symbolic.models import FAMILIES

GROUP_SUMS = "sums over the UNIFAC groups"
TABULATED = "as simulators tabulate them (ChemSep)"

Source = Callable[[Component], Fraction | None]


def _member(source: Callable[[Component], Sequence[Fraction] | None], index: int) -> Source:
    return lambda component: both[index] if (both := source(component)) else None


_SOURCES: dict[Constant | None, dict[str, Source]] = {
    "r": {
        GROUP_SUMS: _member(groups.uniquac_sizes, 0),
        TABULATED: _member(simulators.uniquac_sizes, 0),
    },
    "q": {
        GROUP_SUMS: _member(groups.uniquac_sizes, 1),
        TABULATED: _member(simulators.uniquac_sizes, 1),
    },
    None: {},
}
"""Where each constant is found, with the preferred origin first."""


def by_component(origins: Sequence[str], names: Sequence[str]) -> str:
    """One origin for all the components, or that of each."""
    if len(set(origins)) == 1:
        return origins[0]
    return "; ".join(f"for {name}, {each}" for name, each in zip(names, origins, strict=True))


def looked_up(
    family: str, data: DataSet, given: Collection[str], tabulated: bool, notes: dict[str, str]
) -> dict[str, Fraction]:
    """Each size that is not ``given``. ``notes`` gains their origins.

    Sums over groups come last if the sizes are to be those ``tabulated`` for a simulator.
    """
    sizes = FAMILIES[family].sizes
    found: dict[str, Fraction] = {}
    origins = {}
    for i, (component, name) in enumerate(zip(data.components, data.names, strict=True), 1):
        wanted = {key: each.constant for each in sizes if (key := f"{each.stem}{i}") not in given}
        used = {}
        for key, constant in wanted.items():
            sources = _SOURCES[constant]
            for origin in sorted(sources, key=lambda each: tabulated and each == GROUP_SUMS):
                if value := sources[origin](component):
                    found[key], used[key] = value, origin
                    break
        if missing := [f"--fix {key}=..." for key in wanted if key not in used]:
            raise InputError(f"{FAMILIES[family].title} needs {' '.join(missing)} for {name}")
        if used:
            origins[name] = " and ".join(dict.fromkeys(used.values()))
    if origins:
        notes[" and ".join(each.stem for each in sizes)] = by_component(
            [*origins.values()], [*origins]
        )
    return found
