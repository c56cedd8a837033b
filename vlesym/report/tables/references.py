"""The list of references: the methods and the constants that some results rest on."""

import re
from collections.abc import Iterable, Iterator, Mapping

from vlesym.literature import citation
from vlesym.report.tables.table import Table

Use = tuple[str, str]
"""The key of a work, and what it was used for."""

_CONSTANTS = {
    r"\(REFPROP\)": "refprop",
    r"\(Poling\)": "poling",
    r"\(Perry\)": "perry",
    r"\(VDI\)": "vdi",
    r"\(McGarry\)": "mcgarry-1983",
    r"\(Alcock\)": "alcock-1984",
    r"\(Landolt": "landolt",
    r"\(ChemSep\)": "chemsep",
    r"WebBook\)|\bWEBBOOK\b": "webbook",
    r"CoolProp\)": "coolprop",
    r"\bCRC": "crc",
    r"\(thermo\)|\bTc = ": "chemicals",
}
_METHODS = {
    "Ambrose": "ambrose-1989",
    "[Tt]sonopoulos": "tsonopoulos-1974",
    "[Hh]ayden": "hayden-1975",
    r"\bdimer": "marek-1954",
    "Peng-Robinson": "peng-1976",
    "UNIFAC groups": "fredenslund-1975",
    "[Ww]ong-[Ss]andler": "wong-1992",
    r"\b(UMR|umr)\b": "voutsas-2004",
}
"""How an assumption names a table of constants, or a method."""


def in_assumptions(assumptions: Mapping[str, str]) -> Iterator[Use]:
    for topic, what in assumptions.items():
        for pattern, key in (_CONSTANTS | _METHODS).items():
            if re.search(pattern, what):
                yield key, topic
                if pattern in _CONSTANTS:
                    yield "chemicals", "looking up constants"


def table(uses: Iterable[Use]) -> Table:
    by_work: dict[str, list[str]] = {}
    for key, purpose in dict.fromkeys(uses):
        by_work.setdefault(key, []).append(purpose)
    rows = [[f"{citation(key)}.", "; ".join(purposes)] for key, purposes in by_work.items()]
    return Table("references", "The methods and constants used.", ["Reference", "Used for"], rows)
