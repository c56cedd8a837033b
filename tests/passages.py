"""Passages of the manual that are generated from the code."""

import os
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def assert_current(page: str, name: str, text: str) -> None:
    """The page holds ``text`` between ``<!-- name -->`` and ``<!-- /name -->``.

    With ``VLESYM_UPDATE_DOCS`` set, the passage is first rewritten.
    """
    path, start, end = DOCS / page, f"<!-- {name} -->\n", f"<!-- /{name} -->"
    before, rest = path.read_text(encoding="utf-8").split(start)
    passage, after = rest.split(end)
    if os.environ.get("VLESYM_UPDATE_DOCS"):
        path.write_text(before + start + text + end + after, encoding="utf-8")
    else:
        assert passage == text, f"{page} is out of date: run with VLESYM_UPDATE_DOCS=1"
