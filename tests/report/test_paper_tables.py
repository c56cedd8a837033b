"""The tables of a paper, and the manual's page that makes them."""

import csv
import io
import math
import pickle
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import vlesym
from vlesym import literature
from vlesym.cli.outputs import Targets
from vlesym.data.dataset import Component
from vlesym.errors import InputError
from vlesym.mixtures.vapour import VAPOURS
from vlesym.properties import shipped
from vlesym.report.tables import latex, of_checks, of_points, saving
from vlesym.report.tables.table import Figure, Symbols, Table

PAGE = (Path(__file__).parents[2] / "docs" / "paper.md").read_text(encoding="utf-8")
AWKWARD = r"=α-Pinène \undefined{ 5% & #1 $ _ ^ ~ CO₂ 乙"
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.lstrip("\ufeff").partition("\n\n")[0])))


def typeset(folder, body):
    (folder / "t.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "t"]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    assert done.returncode == 0
    return done.stdout


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("worked")
    (folder / "isobars.txt").write_text(re.search(r"```text\n(.*?)```", PAGE, re.S)[1])
    for line in re.findall(r"^vlesym .*", PAGE, re.M):
        subprocess.run([sys.executable, "-m", *shlex.split(line)], cwd=folder, check=True)
    return folder


def test_the_worked_page_makes_just_the_files_that_it_lists(worked):
    listed = re.findall(r"`((?:check|fit)[\w-]*\.(?:csv|xlsx|tex|pdf))`", PAGE)
    assert sorted(listed) == sorted(path.name for path in (worked / "paper").iterdir())
    tests = rows_of((worked / "paper/check-consistency.csv").read_text(encoding="utf-8"))
    assert list(tests[-1].values()) == ["Verdict", "", "consistent", "consistent"]
    page = (worked / "fit.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 4 and "Azeotropes of" in page and "<script" not in page


@needs_latex
def test_the_worked_pages_tables_typeset_within_the_page(worked):
    log = typeset(worked, r"\input{paper/check}\clearpage\input{paper/fit}")
    assert b"Overfull" not in log and b"too large" not in log


def test_the_workbook_holds_the_same_numbers_as_numbers(worked):
    rows = rows_of((worked / "paper/check-data.csv").read_text(encoding="utf-8"))
    sheet = openpyxl.load_workbook(worked / "paper/check.xlsx")["data"]
    assert len(rows) == 22 and [cell.value for cell in sheet[1]] == list(rows[0])
    assert [cell.value for cell in sheet[2]] == [float(each) for each in rows[0].values()]
    assert (rows[0]["T/K"], sheet["A2"].number_format) == ("349.90", "0.00")


def test_gamma_and_excess_gibbs_and_their_uncertainties_by_hand(tmp_path):
    path = tmp_path / "one.csv"
    path.write_text(
        "# temperature: 330 K\n# vapour pressure 1: 50 kPa\n# vapour pressure 2: 20 kPa\n"
        "# uncertainty x: 0.002\n# uncertainty y: 0.003\n# uncertainty P: 100 Pa\n"
        "x1,y1,P/kPa\n0.3,0.6,40\n0.6,0.8,47\n"
    )
    [data] = vlesym.read(path)
    table = of_points.table(vlesym.check(data, "area", vapour="ideal"))
    found = dict(zip(table.headings, table.rows[0], strict=True))
    g1, g2 = 0.6 * 40 / (0.3 * 50), 0.4 * 40 / (0.7 * 20)
    u1 = g1 * math.hypot(0.002 / 0.3, 0.003 / 0.6, 0.1 / 40)
    u_g = math.hypot(0.002 * math.log(g1 / g2), 0.003 * (0.3 / 0.6 - 0.7 / 0.4), 0.1 / 40)
    assert (found["γ1"], found["u(γ1)"]) == (f"{g1:.3f}", f"{u1:.3f}")
    assert found["G^E/RT"] == f"{0.3 * math.log(g1) + 0.7 * math.log(g2):.4f}"
    assert found["u(G^E/RT)"] == f"{u_g:.4f}"
    assert "u(x) = 0.002" in table.notes[0]


@pytest.mark.parametrize(
    ("typed", "u", "shown"),
    [
        ("350.1234", 0.05, "350.123"),
        ("350.12", 0.05, "350.12"),
        ("350", 0.05, "350.00"),
        ("350.1234567", None, "350.123"),
        ("0.000031", 0.001, "0.000031"),
    ],
)
def test_a_reading_ends_where_its_uncertainty_does(typed, u, shown):
    assert of_points.readings([Fraction(typed), None], u) == [shown, ""]


def test_what_was_not_measured_is_marked(table_3):
    [data] = vlesym.read(table_3)
    data = replace(data, points=tuple(replace(point, y=None) for point in data.points))
    table = of_points.table(vlesym.check(data, "legendre"))
    assert "y1*" in table.headings and "γ1*" in table.headings and "y1" not in table.headings
    assert "Barker" in table.notes[-1]


@pytest.fixture(scope="module")
def awkward(table_3):
    [data] = vlesym.read(table_3)
    first, second = data.components
    data = replace(data, components=(replace(first, name=AWKWARD), second))
    return of_checks.share(vlesym.check(data, ["area", "legendre"]))


@pytest.mark.parametrize(("count", "tables"), [(4, 1), (5, 2)])
def test_a_system_has_one_consistency_table_while_its_sets_fit_a_page(awkward, count, tables):
    assert len(of_checks.consistency([awkward] * count)) == tables


@needs_latex
def test_many_long_tables_with_awkward_names_typeset_with_no_package(awkward, tmp_path):
    text = latex.written(of_checks.tables([awkward] * 80))
    assert text.isascii() and "[U+4E59]" in text and "Continued" in text
    assert b"too large" not in typeset(tmp_path, text)


def test_text_stays_text_and_a_negative_number_a_number():
    table = Table("t", AWKWARD, [Symbols("γ1"), "+b"], [[Figure("-0.5"), AWKWARD]], ["a,=b"])
    lines = list(csv.reader(io.StringIO(saving.as_csv([table]))))
    assert lines[1] == ["-0.5", f"'{AWKWARD}"] and lines[4] == ["# a,=b"]
    sheet = openpyxl.load_workbook(io.BytesIO(saving.as_workbook([table])))["t"]
    assert (sheet["A2"].value, sheet["B2"].value, sheet["B2"].data_type) == (-0.5, AWKWARD, "s")
    assert sheet["A4"].data_type == "s"


@pytest.mark.parametrize("name", ["check.xlsx", "check.tex", "check-data.csv"])
def test_a_folder_is_written_again_unless_a_file_in_it_was_edited(awkward, tmp_path, name):
    tables, path = of_checks.tables([awkward]), tmp_path / name
    for _ in range(2):
        saving.in_folder(tmp_path, "check", tables)
    if name.endswith("xlsx"):
        openpyxl.load_workbook(path).save(path)
    else:
        path.write_bytes(path.read_bytes().replace(b"toluene", b"methylbenzene"))
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    with pytest.raises(InputError, match=f"{name}.*not overwritten"):
        saving.in_folder(tmp_path, "check", tables[:1])
    assert before == {each: each.read_bytes() for each in tmp_path.iterdir()}


def test_the_tables_do_not_replace_an_input(worked):
    with pytest.raises(InputError, match="it is an input"):
        Targets(tables=str(worked / "paper")).check([str(worked / "paper" / "check-data.csv")])


def test_files_without_names_are_not_taken_for_one_system():
    data = replace(vlesym.example("lle"), components=(Component(), Component()))
    sources = ("a.csv [1 bar]", "a.csv [2 bar]", "b.csv")
    shares = [of_checks.share(vlesym.check(replace(data, source=each))) for each in sources]
    assert [len(each.headings) for each in of_checks.consistency(shares)] == [4, 3]


def test_the_references_are_those_that_were_used(table_3):
    [data] = vlesym.read(table_3)
    bare = replace(
        data, components=tuple(replace(c, vapour_pressure=None) for c in data.components)
    )
    given, looked_up = (
        {key for key, _ in of_checks.share(vlesym.check(each, "area,kojima")).uses}
        for each in (data, bare)
    )
    assert "redlich-1948" in given and not given & {"kojima-1990", "refprop", "wisniak-1993"}
    assert {"refprop", "chemicals"} <= looked_up


def test_a_name_in_an_assumption_is_not_taken_for_a_source():
    data = vlesym.example("tie-lines")
    named = tuple(replace(c, name=f"CRC dimer {i}") for i, c in enumerate(data.components))
    report = vlesym.check(replace(data, components=named), "hand")
    assert "CRC dimer" in report.assumptions["roles"]
    assert {key for key, _ in of_checks.share(report).uses} == {"carniti-1978", "slides"}


@pytest.mark.parametrize(
    ("vapour", "source"),
    [("tsonopoulos", "tsonopoulos-1974"), ("hayden-oconnell", "hayden-1975")],
)
def test_a_vapour_is_cited_in_a_check_and_in_a_fit(table_3, vapour, source):
    [data] = vlesym.read(table_3)
    uses = of_checks.share(vlesym.check(data, "area", vapour=vapour)).uses
    assert {(source, "vapour"), (source, "the verdict")} <= set(uses)
    fitted = vlesym.fit(data, "margules", vapour=vapour)
    assert literature.WORKS[source].split(",")[0] in fitted.to_latex().partition("Used for")[2]


def test_an_equation_of_state_cites_its_mixing_rule_and_its_constants():
    fitted = vlesym.fit(vlesym.example("high-pressure"), "peng-robinson", mixing="umr")
    references = fitted.to_latex().partition("Used for")[2]
    assert re.search(r"Voutsas.* & mixing rule", references)
    assert re.search(r"Chemicals, and Thermo.* & constants", references)


def test_a_text_keeps_its_sources_when_it_grows_or_goes_to_another_process():
    text = literature.Cited("a", "perry") + " and " + literature.Cited("b", "vdi", "perry")
    copy = pickle.loads(pickle.dumps(text))
    assert (copy, literature.sources_of(copy)) == ("a and b", ["perry", "vdi"])


def test_every_source_that_a_text_carries_is_a_known_work():
    texts = [source for rows in shipped._TABLES.values() for _, source, *_ in rows]
    assert all(map(literature.sources_of, texts))
    assert set(literature.sources_of(*texts)) <= set(literature.HANDBOOKS)
    described = literature.sources_of(*(each.description for each in VAPOURS.values()))
    assert set(described) <= set(literature.WORKS)


def test_equations_of_state_and_handbooks_cite_known_works():
    cited = [*literature.OF_MODELS.values()]
    cited += [literature.HANDBOOKS, *literature.OF_MIXING_RULES.values()]
    assert {key for keys in cited for key in keys} <= set(literature.WORKS)
