"""The standard inputs. All are invented binary fractions, which float64 holds exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from vlesym.errors import InputError
from vlesym.reference.conformance import subjects
from vlesym.reference.conformance.subjects import Subject
from vlesym.symbolic import tabulated
from vlesym.symbolic.family import Family
from vlesym.symbolic.models import FAMILIES
from vlesym.symbolic.tabulated import Layout

Row = dict[str, Fraction]

_TRACE = Fraction(1, 2**40)  # 0.91e-12
_DILUTE = Fraction(1, 2**20)
_THIRD = Fraction(2**30 // 3, 2**30)  # More bits than float32 has


def _rows(names: str, *lines: str) -> list[Row]:
    return [dict(zip(names.split(), map(Fraction, line.split()), strict=True)) for line in lines]


def _along(name: str, *values: Fraction | int | str) -> list[Row]:
    return [{name: Fraction(value)} for value in values]


def _product(outer: Sequence[Row], inner: Sequence[Row]) -> list[Row]:
    return [first | second for second in outer for first in inner]


_BINARY = _along(
    "x1", 0, _TRACE, _DILUTE, "1/16", _THIRD, "1/2", "13/16", 1 - _DILUTE, 1 - _TRACE, 1
)
_TERNARY = [
    {"x1": Fraction(x1), "x2": Fraction(x2), "x3": 1 - Fraction(x1) - Fraction(x2)}
    for x1, x2 in (
        *((1, 0), (0, 1), (0, 0), (0, 0.25), (0.75, 0), (_THIRD, 1 - _THIRD)),
        *((_TRACE, _TRACE), (1 - 2 * _TRACE, _TRACE), (_TRACE, 0.5)),
        *((_THIRD, 0.25), (0.125, 0.5625), (0.6875, 0.1875)),
    )
]
_STATES = _product(_along("T", "298.125", 350, "473.25"), _along("x1", 0, _THIRD, "13/16", 1))

_INNER = {
    "ternary": _TERNARY,
    "energies": _STATES,
    "temperature": _STATES,
    "pressure": _product(_along("P", 10000, 101325, 750000), _STATES[4:8]),
}
"""The states at which a model's table is evaluated. Any other table is of a binary."""
_TERMS = {"_inv_T": "160 -72", "_ln_T": "-1/16 1/32", "_T": "1/2048 -1/4096"}
_TEMPERATURES = _along("T", 280, "298.125", 300 + _THIRD, 350, "412.5", 480)
_TO_CRITICAL = [*_TEMPERATURES, *_along("T", 512 - _DILUTE, 512)]
_WAGNER = _rows(
    "Tc Pc a b c d", "512 6144000 -8.5 1.125 -4.875 1.5", "512 3000000 -7.25 1.75 -2 -3"
)
_EQUATIONS = {
    "antoine-log10": _rows("A B C", "10.25 1600 -46.5", "9.0625 1344.75 -53.625"),
    "antoine-ln": _rows("A B C", "23.75 3800 -41.75", "20.875 3096.5 -53.625"),
    "antoine-extended": _rows(
        "A B C Tc t0 n E F",
        "9.125 1200 -53 560 70 2.375 45 -1200",
        "9.5 1400 -48 590 105 2.5 -20 900",
    ),
    "wagner-2.5-5": _WAGNER,
    "wagner-3-6": _WAGNER,
    "dippr-101": _rows(
        "A B C D E", "73.5 -7125 -7.125 3/1048576 2", "80.25 -6500 -8.75 1/144115188075855872 6"
    ),
    "clausius-clapeyron": _rows("T0 P0 heat", "350 101325 38500", "383.75 50000 33250"),
}
_TWO = _rows("Tc1 Tc2 Pc1 Pc2 omega1 omega2", "305 425 4875000 3800000 0.09375 0.203125")
_THREE = _rows(
    "Tc1 Tc2 Tc3 Pc1 Pc2 Pc3 omega1 omega2 omega3 k12 k13 k23 l12 l13 l23",
    "305 425 190 4875000 3800000 4600000 0.09375 0.203125 0.015625 1/32 -1/64 1/8 1/16 0 -1/32",
)
# A liquid with a tiny Z; three roots; a compressed liquid; a dense gas.
_FLUID_STATES = _rows("T P", "200 1024", "280 1000000", "280 20000000", "450 6000000")
_FLUIDS = {
    "binary": (_product(_TWO, _along("k12", "1/32", "-1/8")), _BINARY),
    "ternary": (_THREE, _TERNARY),
    "wong-sandler": (_product(_TWO, _rows("k12 tau12 tau21 alpha", "1/4 1.5 1/4 5/16")), _BINARY),
}


@dataclass(frozen=True)
class Case:
    """The inputs of one table of vectors."""

    subject: Subject
    name: str
    rows: list[Row]

    @property
    def inputs(self) -> list[str]:
        return list(self.rows[0])

    @property
    def layout(self) -> Layout:
        return subjects.layout_of(self.subject, self.inputs)

    @property
    def quantities(self) -> list[str]:
        """All that its inputs give, with one kind of composition derivative, and that of ln γ."""
        found = [q for q in tabulated.quantities(self.layout) if not q.startswith("dgamma")]
        return [name for name in found if name != "dln_gamma_dn" or "dln_gamma_dx" not in found]


def _with_terms_in_T(family: Family, row: Row) -> Row:
    """The parameters of a binary, with terms in T for the first two that may have them."""
    stems = {each.stem for each in family.parameters if each.varies}
    varying = [name for name in row if name.rstrip("0123456789") in stems]
    return row | {
        name + suffix: Fraction(value)
        for suffix, values in islice(_TERMS.items(), 1 if family.binary else None)
        for name, value in zip(varying, values.split(), strict=False)
    }


def _of_model(family: Family) -> dict[str, list[Row]]:
    """The tables of the model's file, and one with terms in T, which stands before that in P."""
    given = {table: _rows(*lines) for table, lines in family.vectors.items()}
    simplest = min((rows[0] for table, rows in given.items() if table not in _INNER), key=len)
    given["temperature"] = [_with_terms_in_T(family, simplest)]
    order = sorted(given, key=lambda table: table == "pressure")
    at_T = _along("T", 350) if family.needs_T else [{}]
    states = {table: _INNER.get(table, _BINARY) for table in order}
    return {
        table: _product(given[table], inner if "T" in inner[0] else _product(at_T, inner))
        for table, inner in states.items()
    }


def cases(subject: Subject) -> dict[str, Case]:
    """The tables of a model or an equation, by name. The first is the usual one."""
    name = subject.name
    if subject.kind == "equation":
        temperatures = _TO_CRITICAL if name.startswith("wagner") else _TEMPERATURES
        tables = {"pure": _product(_EQUATIONS[name], temperatures)}
    elif subject.kind == "fluid":
        tables = {
            table: _product(constants, _product(_FLUID_STATES, compositions))
            for table, (constants, compositions) in _FLUIDS.items()
        }
    else:
        tables = _of_model(FAMILIES[name])
    return {table: Case(subject, table, rows) for table, rows in tables.items()}


def chosen(subject: Subject, table: str | None) -> Case:
    every = cases(subject)
    if table is not None and table not in every:
        raise InputError(f"{subject.name} has no table {table!r}: choose from {', '.join(every)}")
    return every[table or next(iter(every))]
