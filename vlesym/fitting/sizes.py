"""The constants of the components that a fit holds, such as UNIQUAC's r and q."""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import partial

from vlesym.data.dataset import Component, DataSet
from vlesym.errors import InputError
from vlesym.literature import Cited, sources_of
from vlesym.mixtures.parameters import listed
from vlesym.properties import groups, simulators
from vlesym.symbolic.family import Constant
from vlesym.symbolic.models import FAMILIES

GROUP_SUMS = Cited("sums over the UNIFAC groups", "fredenslund-1975")
TABULATED = Cited("as simulators tabulate them (ChemSep)", "chemsep")

Source = Callable[[Component], Fraction | None]


def _member(source: Callable[[Component], Sequence[Fraction] | None], index: int) -> Source:
    return lambda component: both[index] if (both := source(component)) else None


_VOLUMES: dict[str, Source] = {
    "the file's": lambda component: component.liquid_volume,
    TABULATED: simulators.wilson_volume,
}
_SOURCES: dict[Constant | None, dict[str, Source]] = {
    "r": {
        GROUP_SUMS: _member(groups.uniquac_sizes, 0),
        TABULATED: _member(simulators.uniquac_sizes, 0),
    },
    "q": {
        GROUP_SUMS: _member(groups.uniquac_sizes, 1),
        TABULATED: _member(simulators.uniquac_sizes, 1),
    },
    "q′": {TABULATED: partial(simulators.constant, tag="UniquacQP")},
    "solubility parameter": {TABULATED: partial(simulators.constant, tag="SolubilityParameter")},
    "liquid volume": _VOLUMES,
    "segments": {
        Cited("ratios of liquid volumes, ") + origin: each for origin, each in _VOLUMES.items()
    },
    None: {},
}
"""Where each constant is found, with the preferred origin first."""


def _segments(volume: Fraction, data: DataSet) -> Fraction:
    """A liquid's volume in units of the smallest that is known, rounded as it is printed."""
    volumes = (each.liquid_volume or simulators.wilson_volume(each) for each in data.components)
    return Fraction(f"{float(volume / min(filter(None, volumes))):.4g}")


def by_component(origins: Sequence[str], names: Sequence[str]) -> str:
    """One origin for all the components, or that of each."""
    if len(set(origins)) == 1:
        return origins[0]
    said = "; ".join(f"for {name}, {each}" for name, each in zip(names, origins, strict=True))
    return Cited(said, *sources_of(*origins))


def looked_up(
    family: str, data: DataSet, given: Collection[str], tabulated: bool, notes: dict[str, str]
) -> dict[str, Fraction]:
    """Each size that is not ``given``. ``notes`` gains their origins.

    Sums over groups come last if the sizes are to be those ``tabulated`` for a simulator, or go
    with one that only the tables have.
    """
    sizes = FAMILIES[family].sizes
    tabulated |= any(GROUP_SUMS not in _SOURCES[each.constant] for each in sizes)
    found: dict[str, Fraction] = {}
    origins = {}
    for i, (component, name) in enumerate(zip(data.components, data.names, strict=True), 1):
        wanted = {key: each.constant for each in sizes if (key := f"{each.stem}{i}") not in given}
        used = {}
        for key, constant in wanted.items():
            sources = _SOURCES[constant]
            for origin in sorted(sources, key=lambda each: tabulated and each == GROUP_SUMS):
                if value := sources[origin](component):
                    found[key] = _segments(value, data) if constant == "segments" else value
                    used[key] = origin
                    break
        if missing := [f"--fix {key}=..." for key in wanted if key not in used]:
            raise InputError(f"{FAMILIES[family].title} needs {' '.join(missing)} for {name}")
        if used:
            origins[name] = Cited(
                " and ".join(dict.fromkeys(used.values())), *sources_of(*used.values())
            )
    if origins:
        notes[listed([each.stem for each in sizes])] = by_component([*origins.values()], [*origins])
    return found
