"""Table I of Wisniak (1993): D from L and W, and L and W from raw data."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from vlesym.consistency.vle import wisniak
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import Arithmetic, Number
from vlesym.reduction.reduced import Reduced
from vlesym.reference.ledger.entries import Check
from vlesym.reference.ledger.raw import Raw
from vlesym.reference.ledger.sheet import Sheet, last_place
from vlesym.symbolic import gibbs_duhem
from vlesym.symbolic import wisniak as formulas

LIMIT = 3
"""The paper's lower limit for D."""
REASON = (
    "The paper does not state its heats, vapour pressures or quadrature. The allowance is its own "
    f"measure of agreement: D below {LIMIT} between the printed and the recomputed value."
)


def allowance(ar: Arithmetic, printed: str, computed: Number) -> Number:
    """The difference at which eq. 17, applied to the two values, reaches the limit."""
    return abs(ar.number(printed) + computed) * LIMIT / 100


def _deviation(ar: Arithmetic, row: Mapping[str, str]) -> Check:
    L, W = Fraction(row["L"]), Fraction(row["W"])
    dL, dW = last_place(row["L"]) / 2, last_place(row["W"]) / 2
    D = ar.eval(formulas.deviation, L, W)
    corners = ar.eval(formulas.deviation, ar.array([L + dL, L - dL]), ar.array([W - dW, W + dW]))
    why = "Eq. 17, from the printed L and W, which are themselves rounded."
    return Check(f"row {row['row']}: D", row["D"], D, why, rounding=abs(corners - D).max())


def _worked(ar: Arithmetic, sheet: Sheet) -> Iterator[Check]:
    worked, data = sheet.keys["worked"], sheet.measurements()
    components = tuple(
        replace(component, heat_of_vaporization=Fraction(heat))
        for component, heat in zip(data.components, worked["heats"], strict=True)
    )
    values = wisniak.run(Reduced.of(replace(data, components=components), ar, "ideal")).values
    why = f"From the thesis's Table 3, which seems to hold the same measurements. {REASON}"
    for column in "LW":
        printed, value = sheet.rows[worked["row"]][column], values[column]
        quantity = f"row {worked['row']}: {column}"
        allowed = allowance(ar, printed, value)
        yield Check(quantity, printed, value, why, allowance=allowed, measured=True)


def _text(ar: Arithmetic, sheet: Sheet) -> Iterator[Check]:
    # At T = 1 K, with one unit term at a time on the right-hand side of Σ x d ln γ = ...
    volume = -ar.eval(gibbs_duhem.general, (1,), (0,), 0, 1, 1, 0, 1)
    heat = -ar.eval(gibbs_duhem.general, (1,), (0,), 1, 0, 1, 1, 0)
    why = "From the Gibbs-Duhem equation as vlesym ships it."
    computed = {
        "number of systems": (ar.number(len(sheet.rows)), "The rows of the table."),
        "eq. 1: sign of the volume term": (volume / ar.eval(gibbs_duhem.volume_term, 1, 1), why),
        "eq. 1: sign of the heat term": (heat / ar.eval(gibbs_duhem.heat_term, 1, 1), why),
    }
    for quantity, printed in sheet.keys["text"].items():
        yield Check(quantity, printed, *computed[quantity])


def checks(ar: Arithmetic, sheet: Sheet) -> Iterator[Check]:
    yield from (_deviation(ar, row) for row in sheet.rows.values())
    yield from _worked(ar, sheet)
    yield from _text(ar, sheet)


def from_raw(ar: Arithmetic, sheet: Sheet, raw: Raw) -> Iterator[Check]:
    try:
        values = wisniak.run(Reduced.of(raw.data, ar, "ideal")).values
    except NotApplicable as reason:
        yield raw.check(f"row {raw.row}: L and W", "", None, f"The test does not apply: {reason}.")
        return
    for column in "LW":
        printed, value = sheet.rows[raw.row][column], values[column]
        allowed = allowance(ar, printed, value)
        yield raw.check(f"row {raw.row}: {column}", printed, value, REASON, allowance=allowed)
