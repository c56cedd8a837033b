"""The groups of the common-tangent paper's examples, which only raw data can confirm."""

from collections.abc import Iterator

from vlesym.consistency.vle import tangent
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import FLOAT64, Arithmetic
from vlesym.reduction.reduced import Reduced
from vlesym.reference.ledger.entries import Check
from vlesym.reference.ledger.raw import Raw
from vlesym.reference.ledger.sheet import Sheet


def checks(ar: Arithmetic, sheet: Sheet) -> Iterator[Check]:
    for name, example in sheet.keys["sets"].items():
        condition = example.get("temperature") or example["pressure"]
        why = f"It needs measurements of {example['system']} at {condition}."
        yield Check(f"{name}: group", example["group"], None, why)


def from_raw(ar: Arithmetic, sheet: Sheet, raw: Raw) -> Iterator[Check]:
    quantity, printed = f"{raw.row}: group", sheet.keys["sets"][raw.row]["group"]
    try:
        result = tangent.run(Reduced.of(raw.data, FLOAT64, "ideal"))  # A group has no digits.
    except NotApplicable as reason:
        yield raw.check(quantity, printed, None, f"The test does not apply: {reason}.")
        return
    why = f"Only the group's number is compared. The tangent test gives {result.statistic}."
    yield raw.check(quantity, printed[0], ar.number(result.values["group"][0]), why)
