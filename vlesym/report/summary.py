"""A batch's summary: a CSV row for each set, with columns that are known before the first row."""

from collections.abc import Sequence
from typing import Any

from vlesym.consistency.battery import Findings
from vlesym.consistency.registry import METHODS
from vlesym.consistency.shared.method import Verdict
from vlesym.report import cells, wording

_SET = ("source", "components", "kind", "points", "T_min/K", "T_max/K", "P_min/Pa", "P_max/Pa")
SIGNATURE = ",".join(_SET)


def columns(tests: Sequence[str]) -> list[str]:
    each = (n for test in tests for n in (test, *(f"{test}.{v}" for v in METHODS[test].summary)))
    lead = ("verdict", "Q", "cause", "failed", "unexpected", "too_close")
    return [*_SET, *lead, *each, "diagnosis", "family", "not_applied", "warnings"]


def quality(findings: Findings) -> Any:
    """The set's quality factor Q, whichever test gave it; None if none did."""
    return next((r.values["Q"] for r in findings.tests.values() if "Q" in r.values), None)


def _extremes(findings: Findings, name: str) -> tuple[Any, Any]:
    values = [point[name] for point in findings.points if point[name] is not None]
    return min(values, default=None), max(values, default=None)


def line(findings: Findings, tests: Sequence[str]) -> str:
    data, results = findings.data, findings.tests
    about = (data.source, " + ".join(data.names), data.kind, len(data.points))
    extremes = (*_extremes(findings, "T"), *_extremes(findings, "P"))
    row: dict[str, Any] = dict(zip(_SET, about + extremes, strict=True))
    for test, result in results.items():
        values = {"statistic": result.statistic, **result.values}
        row |= {test: result.verdict, **{f"{test}.{name}": v for name, v in values.items()}}
    row |= {
        "verdict": findings.diagnosis and findings.diagnosis.verdict,
        "diagnosis": findings.diagnosis and findings.diagnosis.sentence,
        "family": " ".join(each.sentence for each in findings.families),
        "unexpected": " ".join(wording.failures(findings, expected=False)),
        "Q": quality(findings),
        "cause": findings.diagnosis and findings.diagnosis.cause,
        "failed": " ".join(
            test for test, result in results.items() if result.verdict == Verdict.FAIL
        ),
        "too_close": " ".join(test for test, result in results.items() if result.too_close),
        "not_applied": "; ".join(
            f"{', '.join(names)}: {why}" for why, names in wording.not_applied(findings).items()
        ),
        "warnings": " ".join(findings.warnings),
    }
    return cells.csv_line(map(row.get, columns(tests)), findings.digits)
