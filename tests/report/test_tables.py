import csv
import io
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import vlesym
from vlesym.consistency.registry import METHODS
from vlesym.report import cells, results_table, summary

CASE = Path(__file__).parents[2] / "reference_cases" / "ethanol-toluene.csv"
TESTS = ["area", "wisniak", "legendre", "integral"]


def named(name, digits=None):
    [data] = vlesym.read(CASE)
    first, second = data.components
    data = replace(data, components=(replace(first, name=name), second), source=name)
    return vlesym.check(data, ["area", "legendre"] if name != "ethanol" else TESTS, digits=digits)


def summary_row(report, tests=TESTS):
    text = cells.csv_line(summary.columns(tests)) + summary.line(report, tests)
    [row] = csv.DictReader(io.StringIO(text))
    return row


def test_the_summary_row_holds_the_reports_numbers_in_full():
    report = named("ethanol", digits=30)
    row = summary_row(report)
    assert (row["components"], row["points"], row["area"]) == ("ethanol + toluene", "16", "pass")
    assert float(row["area.net"]) == float(report.tests["area"].values["net"])
    assert len(Decimal(row["area.net"]).as_tuple().digits) > 25
    assert float(row["T_max/K"]) == 364.21
    assert row["cause"] == report.diagnosis.cause
    assert (row["integral"], row["integral.spread"]) == ("not-applicable", "")
    assert report.tests["integral"].reason in row["not_applied"]


def test_every_summary_column_of_a_test_is_filled_by_some_set():
    [isobar] = vlesym.read(CASE)
    heated = replace(isobar, excess_enthalpy=(3000,))
    points = tuple(replace(point, T=isobar.points[8].T) for point in isobar.points)
    isotherm = replace(isobar, kind="isothermal", points=points)
    tests = [name for name, method in METHODS.items() if "statistic" not in method.summary]
    rows = [
        summary_row(vlesym.check(heated, tests), tests),
        summary_row(vlesym.check(isotherm, "point,integral"), tests),
    ]
    assert [name for name in rows[0] if "." in name and not (rows[0][name] or rows[1][name])] == []
    assert 0 < float(rows[0]["Q"]) <= 1


def test_the_table_has_a_row_for_each_test():
    report = named("ethanol")
    text = results_table.joined([results_table.part(report)])
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["test"] for row in rows] == TESTS
    assert rows[0] == report.table()[0]
    assert (rows[0]["statistic"], rows[0]["limit"]) == (report.tests["area"].statistic, "≤ 10 %")
    assert METHODS["wisniak"].caveat in report.to_latex()


def test_a_name_is_never_a_spreadsheet_formula():
    report = named('=SUM(1,"2")')
    for line in (summary.line(report, TESTS), results_table.part(report)):
        found = [cell for row in csv.reader(io.StringIO(line)) for cell in row if "SUM" in cell]
        assert found and all(cell.startswith("'=SUM") for cell in found)
