"""The manual's examples run, its links lead somewhere, and its table of options is current."""

import doctest
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import passages
import pytest

import vlesym
from vlesym.consistency.registry import METHODS, OPTIONS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "benchmarks/README.md", *sorted((ROOT / "docs").glob("*.md"))]
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def test_the_table_of_options_is_current():
    table = "| Option | Default | Values | Chooses |\n|---|---|---|---|\n"
    for name, option in OPTIONS.items():
        values, chooses = option.listing.replace(" | ", "; "), option.help.replace("|", r"\|")
        table += f"| `{name}` | {option.default} | {values} | {chooses} |\n"
    passages.assert_current("tests.md", "options", table)


def test_every_test_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in passages.DOCS.glob("*.md"))
    assert [name for name in METHODS if f"`{name}`" not in manual] == []


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)


@pages
def test_links_lead_somewhere_in_a_plain_clone(page):
    """What a build of the site leaves in ``docs/`` is not in a clone, and does not count."""
    ignored = (ROOT / ".gitignore").read_text(encoding="utf-8").split()
    built = {(ROOT / each).resolve() for each in ignored}
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        path = (page.parent / target if target else page).resolve()
        assert path.exists() and built.isdisjoint([path, *path.parents]), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(path), re.M)
            anchors = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
            assert anchors.count(anchor) == 1, f"{target}#{anchor}"


def test_the_readme_leads_to_every_page():
    linked = {ROOT / each for each in re.findall(r"\]\(([^)#]+\.md)", prose(PAGES[0]))}
    assert linked == set(PAGES[1:])


@pytest.mark.parametrize(
    "name", ["README.md", "docs/models.md", "docs/fitting.md", "docs/results.md"]
)
@pytest.mark.slow
def test_the_examples_run(name, tmp_path):
    text = (ROOT / name).read_text(encoding="utf-8")
    shutil.copytree(ROOT / "reference_cases", tmp_path / "reference_cases")
    (tmp_path / "archive").mkdir()
    shutil.copy(ROOT / "reference_cases/ethanol-toluene.csv", tmp_path / "archive")
    code = "\n".join(re.findall(r"```python\n(.*?)```", text, re.S))
    commands = [
        ["-m", *shlex.split(line.partition(" > ")[0], comments=True)]
        for line in re.findall(
            r"^vlesym [a-z]+ .*", "".join(re.findall(r"```\n(vlesym .*?)```", text, re.S)), re.M
        )
    ]
    for arguments in [["-c", code], *commands]:
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr


def test_the_readme_shows_the_real_screen():
    [shown] = re.findall(r"```output\n(.*?)```", PAGES[0].read_text(encoding="utf-8"), re.S)
    command = [sys.executable, "-m", "vlesym", "check", "reference_cases/ethanol-toluene.csv"]
    assert subprocess.check_output(command, cwd=ROOT, encoding="utf-8").startswith(shown)


@pytest.mark.parametrize("name", ["own-code", pytest.param("teaching", marks=pytest.mark.slow)])
def test_a_tutorial_can_be_followed_word_for_word(name, tmp_path):
    """A block is saved under the name that comes just before it, or run, or looked for."""
    text, printed = (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8"), ""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for before, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", text, re.S):
        if kind == "sh":
            printed = subprocess.check_output(
                ["sh", "-ec", block], cwd=tmp_path, env=os.environ | {"PATH": path}, text=True
            )
        elif kind == "output":
            assert block.strip() in printed
        else:
            (tmp_path / re.search(r"as `([\w.]+)`", before)[1]).write_text(block)
    assert printed


DOCUMENTED = {name: getattr(vlesym, name) for name in vlesym.__all__}
DOCUMENTED |= {f"test {name}": method.run for name, method in METHODS.items()}


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstring_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(DOCUMENTED[name])
    found = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, "", 0))
    assert found.attempted and not found.failed
    if name.startswith("test"):
        assert all(part in text for part in (".. math::", "Returns:", "References:"))
