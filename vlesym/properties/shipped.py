"""What the ``chemicals`` and ``thermo`` packages ship on a compound, as it is, unchecked.

Only numbers are taken. vlesym's own formulas evaluate them, so derivatives and digits work.
The tables are read only for an answer that is not yet on disk.
"""

import functools
import json
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from vlesym.data.compounds import Compound, ask, decimal
from vlesym.data.dataset import Correlation
from vlesym.literature import Cited
from vlesym.properties import handbooks

REFERENCE = Cited("fit to a reference equation (REFPROP)", "refprop")

ROUGH = ("(ChemSep)", "(NIST WebBook)", "(fit to CoolProp)")
"""How the sources end that lie furthest from the reference equations, about twice as far."""

# (table, source, equation, coefficients, range). A number stands for itself.
# Within a property, the better tables and the equations that extrapolate well come first.
_TABLES = {
    "vapour_pressures": [
        ("thermo:refprop", REFERENCE,
         "polynomial", "Tmin Tmax coeffs", "Tmin Tmax"),
        ("Vapor Pressure/Wagner Collection Poling.tsv",
         Cited("Wagner (Poling)", "poling"), "wagner-2.5-5", "Tc Pc A B C D", "Tmin Tmax"),
        ("thermo:organic", Cited("Wagner (thermo)", "chemicals"),
         "wagner-2.5-5", "Tc Pc a b c d", "Tmin Tmax"),
        ("thermo:inorganic", Cited("Wagner (thermo)", "chemicals"),
         "wagner-2.5-5", "Tc Pc a b c d", "Tmin Tmax"),
        ("Vapor Pressure/Table 2-8 Vapor Pressure of Inorganic and Organic Liquids.tsv",
         Cited("DIPPR 101 (Perry)", "perry"), "dippr-101", "C1 C2 C3 C4 C5", "Tmin Tmax"),
        ("Vapor Pressure/VDI PPDS Boiling temperatures at different pressures.tsv",
         Cited("Wagner (VDI)", "vdi"), "wagner-2.5-5", "Tc Pc A B C D", "Tm Tc"),
        ("Vapor Pressure/Wagner Original McGarry.tsv",
         Cited("Wagner (McGarry)", "mcgarry-1983"), "wagner-3-6", "Tc Pc A B C D", "Tmin Tc"),
        ("Vapor Pressure/Antoine Collection Poling.tsv",
         Cited("Antoine (Poling)", "poling"), "antoine-log10", "A B C 1", "Tmin Tmax"),
        ("Vapor Pressure/Antoine Extended Collection Poling.tsv",
         Cited("extended Antoine (Poling)", "poling"),
         "antoine-extended", "A B C Tc to n E F", "Tmin Tmax"),
        ("Vapor Pressure/Alcock_Itkin_Horrigan_metalic_elements.tsv",
         Cited("DIPPR 101 (Alcock)", "alcock-1984"), "dippr-101", "A B C D E", "Tmin Tmax"),
        ("Vapor Pressure/Landolt_antoine_V20.tsv",
         Cited("Antoine (Landolt-Börnstein)", "landolt"), "antoine-ln", "A B C 1", "Tmin Tmax"),
        ("chemsep:101", Cited("DIPPR 101 (ChemSep)", "chemsep"),
         "dippr-101", "A B C D E", "Tmin Tmax"),
        ("chemsep:10", Cited("Antoine (ChemSep)", "chemsep"),
         "antoine-ln", "A B C 1", "Tmin Tmax"),
        (handbooks.WEBBOOK, Cited("Antoine (NIST WebBook)", "webbook"),
         "antoine-ln", "AntoineA AntoineB AntoineC 1", "AntoineTmin AntoineTmax"),
        ("thermo:coolprop", Cited("Wagner (fit to CoolProp)", "coolprop"),
         "wagner-2.5-5", "Tc Pc a b c d", "Tmin Tmax"),
    ],
    "heats": [
        ("Phase Change/Table 2-150 Heats of Vaporization of Inorganic and Organic Liquids.tsv",
         Cited("DIPPR 106 (Perry)", "perry"), "dippr-106", "Tc C1 C2 C3 C4", "Tmin Tmax"),
        ("Phase Change/VDI PPDS Enthalpies of vaporization.tsv",
         Cited("PPDS 12 (VDI)", "vdi"), "ppds-12", "Tc A B C D E", "0 Tc"),
    ],
    "volumes": [
        ("Density/Perry Parameters 105.tsv",
         Cited("DIPPR 105 (Perry)", "perry"), "dippr-105", "C1 C2 C3 C4", "Tmin Tmax"),
    ],
}  # fmt: skip

# The column in the tables of ``chemicals``; ChemSep's tag, and its unit in ours.
_CONSTANTS: dict[str, tuple[str, str | None, Fraction | int]] = {
    "critical_temperature": ("Tc", "CriticalTemperature", 1),
    "critical_pressure": ("Pc", "CriticalPressure", 1),
    "critical_volume": ("Vc", "CriticalVolume", Fraction(1, 1000)),
    "acentric_factor": ("omega", "AcentricityFactor", 1),
    "dipole_moment": ("dipole_moment", None, 1),
    "radius_of_gyration": ("RG", None, 1),
    "boiling_point": ("Tb", "NormalBoilingPointTemperature", 1),
    "melting_point": ("Tm", "NormalMeltingPointTemperature", 1),
    "heat_of_fusion": ("Hfus", "HeatOfFusionAtMeltingPoint", Fraction(1, 1000)),
}
ESTIMATES = ("JOBACK", "WILSON_JASPERSON", "FEDORS")
"""The sources that are estimates by group contribution, and not measurements."""


@functools.lru_cache(maxsize=4096)
def values(compound: Compound, name: str) -> dict[str, Fraction]:
    """A constant by source, in the order that ``chemicals`` ranks them. SI units, or debye."""
    return {source: Fraction(text) for source, text in ask(_values, compound.cas, name)}


@functools.lru_cache(maxsize=1024)
def correlations(compound: Compound, quantity: str) -> tuple[Correlation, ...]:
    """The tabulated ``vapour_pressures``, ``heats`` or ``volumes``, preferred ones first.

    ``T_min`` is None where a table states no lower limit.
    """
    cited = {source: source for _, source, *_ in _TABLES[quantity]}  # The disk holds plain text.
    return tuple(
        Correlation(
            equation,
            tuple(map(Fraction, numbers)),
            cited[source],
            low and Fraction(low),
            Fraction(high),
        )
        for equation, numbers, source, low, high in ask(_correlations, compound.cas, quantity)
    )


def measured_heats(compound: Compound) -> list[tuple[Fraction, Fraction]]:
    """(T, heat of vaporization) from the CRC Handbook: at the boiling point, at 25 °C."""
    return [(Fraction(T), Fraction(heat)) for T, heat in ask(_measured_heats, compound.cas)]


@functools.cache
def _thermo(name: str) -> dict[str, dict[str, Any]]:
    """The vapour pressures in one of thermo's files, which holds one to a compound."""
    path = handbooks.folder("thermo") / "Misc" / f"{name}_correlations.json"
    content = json.loads(path.read_bytes()) if path.exists() else {}
    return {
        cas: row
        for cas, properties in content.items()
        for form in ("exp_stable_polynomial_parameters", "Wagner_parameters")
        for row in properties.get("VaporPressure", {}).get(form, {}).values()
    }


def _row(table: str, cas: str) -> Any:
    if table.startswith("chemsep:"):
        row = handbooks.chemsep(cas)
        return row if row.get("eqno") == table.removeprefix("chemsep:") else None
    if table.startswith("thermo:"):
        return _thermo(table.removeprefix("thermo:")).get(cas)
    return handbooks.row(table, cas) or None


def _numbers(row: Any, columns: str) -> Iterator[float]:
    for column in columns.split():
        cell = column if column.isdigit() else row.get(column, math.nan)
        yield from map(float, cell if isinstance(cell, list) else [cell])


def _correlations(cas: str, quantity: str) -> list[Any]:
    found = []
    for table, source, equation, coefficients, span in _TABLES[quantity]:
        if table == "thermo:coolprop" and cas in _thermo("refprop"):
            continue  # A cruder fit to the same equation: 12 % off for methanol at 300 K.
        if (row := _row(table, cas)) is not None:
            numbers, (low, high) = list(_numbers(row, coefficients)), _numbers(row, span)
            if math.isfinite(sum(numbers) + high):
                limits = decimal(low) if math.isfinite(low) else None, decimal(high)
                found.append([equation, list(map(decimal, numbers)), source, *limits])
    return found


def _values(cas: str, name: str) -> list[tuple[str, str]]:
    column, tag, unit = _CONSTANTS[name]
    found: list[tuple[str, Any]] = [
        (source, float(handbooks.row(table, cas).get(column, math.nan)))
        for source, table in handbooks.SOURCES[column].items()
    ]
    if text := handbooks.chemsep(cas).get(tag or ""):
        found.append(("CHEMSEP", Fraction(text) * unit or None))  # Its 0 means "not known".
    return [(source, decimal(v)) for source, v in found if v is not None and math.isfinite(v)]


def _measured_heats(cas: str) -> list[list[str]]:
    row = handbooks.row("Phase Change/CRC Handbook Heat of Vaporization.tsv", cas)
    Tb, at_Tb, at_298 = _numbers(row, "Tb HvapTb Hvap298")
    pairs = [(Tb, at_Tb), (298.15, at_298)]
    return [[decimal(T), decimal(heat)] for T, heat in pairs if math.isfinite(T + heat)]
