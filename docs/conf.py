"""Build the manual as a site: ``sphinx-build -W docs site``.

The lessons, the API reference and a copy of the page of benchmarks are written first, into folders
that git ignores. The pages' links are written for a plain clone, and are turned to those folders.
"""

import inspect
import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

import vlesym
from vlesym.consistency.registry import METHODS
from vlesym.reference.lessons import runner
from vlesym.report import course

HERE = Path(__file__).parent

project, release, html_title = "vlesym", vlesym.__version__, "vlesym"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_show_copyright = "furo", False
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
highlight_language, autodoc_typehints, autodoc_member_order = "none", "none", "bysource"
napoleon_use_ivar, smartquotes, add_module_names = True, False, False


def _contents(names: list[str], hidden: bool = False) -> str:
    return "\n".join(["```{toctree}", ":maxdepth: 1", *[":hidden:"] * hidden, *names, "```\n"])


def _lessons() -> dict[str, bytes]:
    handouts = [runner.run(lesson, draws=True) for lesson in runner.lessons().values()]
    if failed := [each.lesson.name for each in handouts if each.failed]:
        raise RuntimeError(f"these lessons fail: {', '.join(failed)}")
    made = course.files(handouts, "markdown")
    made[course.INDEX] += f"\n{_contents([*runner.lessons()], hidden=True)}".encode()
    return made


def _api() -> dict[str, bytes]:
    pages = {}
    for name in sorted(vlesym.__all__, key=str.casefold):
        directive = f".. autofunction:: vlesym.{name}"
        if inspect.isclass(own := getattr(vlesym, name)):
            is_whole = not issubclass(own, vlesym.Model | Exception) or own is vlesym.Model
            members = "\n   :members:\n   :inherited-members: object, Sequence" * is_whole
            directive = f".. autoclass:: vlesym.{name}{members}"
        pages[f"{name}-{'class' if inspect.isclass(own) else 'function'}"] = name, directive
    tests = (
        f"``{name}``\n{'-' * (len(name) + 4)}\n\n"
        f".. autofunction:: {method.run.__module__}.{method.run.__name__}\n"
        for name, method in METHODS.items()
    )
    lead = "Run one by its name, as in ``vlesym.check(data, 'area')``. Its numbers are ``values``."
    pages["tests"] = "The tests", "\n".join([lead, "", *tests])
    made = {f"{stem}.rst": f"{t}\n{'=' * len(t)}\n\n{body}\n" for stem, (t, body) in pages.items()}
    made["index.md"] = f"# Python reference\n\n{_contents([*pages])}"
    return {name: text.encode() for name, text in made.items()}


def _benchmarks() -> dict[str, bytes]:
    page = (HERE.parent / "benchmarks" / "README.md").read_bytes()
    return {"README.md": page.replace(b"](../docs/", b"](../")}


def _generate(_: Sphinx) -> None:
    for name, made in (("lessons", _lessons()), ("api", _api()), ("benchmarks", _benchmarks())):
        shutil.rmtree(HERE / name, ignore_errors=True)
        course.prepare(HERE / name)
        course.write(HERE / name, made)


def _link_within_the_site(_app: Sphinx, _page: str, source: list[str]) -> None:
    text = re.sub(r"\]\(\.\./derivations/([\w-]+)\.py\)", r"](lessons/\1.md)", source[0])
    source[0] = text.replace("](../benchmarks/README.md", "](benchmarks/README.md")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _generate)
    app.connect("source-read", _link_within_the_site)
