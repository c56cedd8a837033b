"""The verdict's constants stand in one file, are all used, and are in the manual as they are."""

import ast
import re
from fractions import Fraction
from pathlib import Path

import passages

from vlesym.consistency.diagnosis import constants

SOURCE = Path(constants.__file__)
NAMES = [name for name in vars(constants) if name.isupper()]
DOCUMENTED = re.compile(r'^# (?P<group>.+)|^(?P<name>\w+) = .+\n"""(?P<text>[^"]+)"""', re.M)
OWN_CHOICE = "It is vlesym's own choice."


def shown(value: str | float | Fraction | tuple[float, float]) -> str:
    if isinstance(value, tuple):
        return " to ".join(map(shown, value))
    return f"{float(value):g}".replace("-", "−")


def test_the_manual_gives_each_constant_with_its_meaning_and_reason():
    lines, listed = [], []
    for found in DOCUMENTED.finditer(SOURCE.read_text(encoding="utf-8")):
        if found["group"]:
            lines += ["", f"**{found['group']}**", ""]
            lines += ["| Name | Value | Meaning | Reason |", "|---|--:|---|---|"]
            continue
        name, paragraphs = found["name"], found["text"].replace("``", "`").split("\n\n")
        assert len(paragraphs) == 2, f"{name} needs a meaning and a reason"
        meaning, reason = (" ".join(each.split()) for each in paragraphs)
        reason = "Own choice" if reason == OWN_CHOICE else reason
        lines.append(f"| `{name}` | {shown(getattr(constants, name))} | {meaning} | {reason} |")
        listed.append(name)
    assert listed == NAMES
    passages.assert_current("diagnosis.md", "constants", "\n".join(lines) + "\n\n")


def test_every_constant_is_used():
    code = "".join(path.read_text(encoding="utf-8") for path in SOURCE.parent.glob("*.py"))
    assert set(re.findall(r"\bconstants\.([A-Z_]+)\b", code)) == set(NAMES)


def is_number(node: ast.expr) -> bool:
    """Say whether this is a number, a decimal string, or a tuple of those."""
    match node:
        case ast.Tuple(elts=parts):
            return all(map(is_number, parts))
        case ast.Constant(value=value):
            return bool(re.fullmatch(r"[\d.]+(e[-+]?\d+)?", str(value)))
    return False


def test_no_other_module_of_the_diagnosis_defines_a_number():
    strays = [
        f"{path.name}: {ast.unparse(node)}"
        for path in SOURCE.parent.glob("*.py")
        if path.name != SOURCE.name
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.Assign) and is_number(node.value)
    ]
    assert strays == []
