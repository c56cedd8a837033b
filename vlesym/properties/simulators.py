"""What process simulators hold: ChemSep's constants and binary parameters, which DWSIM uses too.

The constants come with ``chemicals``, and the binary parameters with ``thermo``.
"""

import functools
import json
from fractions import Fraction

from vlesym.data import compounds
from vlesym.data.dataset import Component
from vlesym.properties import handbooks

TABLES = {"nrtl": "nrtl", "uniquac": "uniquac", "wilson": "wilson", "peng-robinson": "pr"}
"""For each model that has one, the name of its table."""


def constant(component: Component, tag: str) -> Fraction | None:
    """The constant with this tag in ChemSep's table, in the table's own unit."""
    compound = compounds.find(component)
    text = handbooks.chemsep(compound.cas).get(tag) if compound else None
    return Fraction(text) or None if text else None


def uniquac_sizes(component: Component) -> tuple[Fraction, Fraction] | None:
    """r and q. Those of alcohols are well below the sums over their UNIFAC groups."""
    r, q = (constant(component, tag) for tag in ("UniquacR", "UniquacQ"))
    return (r, q) if r and q else None


def wilson_volume(component: Component) -> Fraction | None:
    """In m³/mol."""
    volume = constant(component, "WilsonVolume")
    return volume and volume / 1000


@functools.cache
def _table(family: str) -> dict[str, dict[str, str]]:
    path = handbooks.folder("thermo") / "Interaction Parameters" / "ChemSep"
    content = (path / f"{TABLES[family]}.json").read_bytes()
    return dict(json.loads(content, parse_float=str)["data"])


def pair(family: str, first: Component, second: Component) -> dict[str, str] | None:
    """An ordered pair's parameters as text, under thermo's names. None if there are none."""
    one, other = map(compounds.find, (first, second))
    if not one or not other:
        return None
    table = _table(family)
    reversed_k = table.get(f"{other.cas} {one.cas}") if TABLES[family] == "pr" else None
    return table.get(f"{one.cas} {other.cas}", reversed_k)  # A k_ij is listed once.
