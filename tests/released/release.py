"""What a release offers and writes, described so that a later one can be held to it.

`python tests/released/release.py COMMIT`, run with that release installed, stores its answers in
`written/COMMIT`. What is stored is never rewritten to suit a later change.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

import vlesym

HERE = Path(__file__).parent
RELEASES = sorted(each for each in (HERE / "written").iterdir() if each.is_dir())
VECTORS = "written/d90e4e8/vectors.json"
HEAT, BIASED = "data/isobaric-heat.csv", "data/isothermal-biased.csv"
OTHERS = [f"data/{kind}.csv" for kind in ("ternary", "sle", "lle", "tie-lines", "replicates")]
DENSE = "data/later/dense.csv"
PRINTED = {
    "check.json": ["check", HEAT, BIASED, *OTHERS, "--vapour", "ideal", "--jobs", "1", "--json"],
    "fit.json": ["fit", HEAT, "--model", "nrtl", "--fix", "alpha=0.3", "--json"],
    "fits.json": ["fit", HEAT, "--model", "wilson,margules", "--dependence", "a+b/T", "--json"],
    "fit-lle.json": ["fit", "data/lle.csv", "--fix", "alpha=0.2", "--json"],
    "fit-equation.json": ["fit", DENSE, "--model", "peng-robinson", "--json"],
    "check-dense.json": ["check", DENSE, "--json"],
    "compare.json": ["compare", HEAT, BIASED, "--vapour", "ideal", "--json"],
    "ledger.json": ["reproduce", "thesis-table-3", "--digits", "20", "--json"],
    "lesson.json": ["derive", "mixing", "--json"],
    "lessons.json": ["derive", "--json"],
    "emit.json": ["emit", "nrtl", "--language", "c", "--json"],
    "vectors.json": ["vectors", "margules", "--json"],
    "vectors.csv": ["vectors", "wilson"],
    "verify.json": ["verify", VECTORS, "--model", "margules", "--json"],
}
SAVED = {"--report": "report.html", "--summary": "summary.csv", "--table": "table.tex"}
SAVING = ["check", "data/replicates.csv"]
COMMANDS = ("check", "fit", "compare", "reproduce", "derive", "vectors", "verify", "emit")


def run(*arguments):
    command = [sys.executable, "-m", "vlesym", *map(str, arguments)]
    return subprocess.run(command, cwd=HERE, capture_output=True, encoding="utf-8")


def flags(command):
    return sorted(set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", run(command, "--help").stdout, re.M)))


def as_stored(value):
    """A data set as JSON, with its exact numbers as text."""
    if dataclasses.is_dataclass(value):
        return {f.name: as_stored(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): as_stored(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_stored(each) for each in value]
    return None if value is None else str(value)


def data_sets():
    found = {path.name: as_stored(vlesym.read(path)) for path in sorted(HERE.glob("data/*.csv"))}
    for sets in found.values():
        for each in sets:
            del each["source"], each["notes"]
    return found


def _signature(function):
    """Each parameter's name, its kind, and whether it must be given."""
    return [
        [each.name, each.kind.name, each.default is each.empty and "VAR" not in each.kind.name]
        for each in inspect.signature(function).parameters.values()
    ]


def _walk(path, value, found):
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for each in value:
            _walk(f"{path}[]", each, found)
    elif type(value).__module__.startswith("vlesym.") and not isinstance(value, str):
        for name in dir(value):
            if not name.startswith("_"):
                member = getattr(value, name)
                found[f"{path}.{name}"] = _signature(member) if inspect.ismethod(member) else None
                _walk(f"{path}.{name}", member, found)


def python_names():
    """The public names, and those of everything that they return: a signature, or None."""
    found = {
        name: None if name == "InputError" else _signature(getattr(vlesym, name))
        for name in vlesym.__all__
    }
    [heat], [biased] = vlesym.read(HERE / HEAT), vlesym.read(HERE / BIASED)
    model = vlesym.NRTL(tau12=0.5, tau21=1.0, alpha=0.3)
    system = vlesym.System(model, heat)
    returned = {
        "read()": vlesym.read(HERE / "data/every-key.csv") + vlesym.read(HERE / OTHERS[-1]),
        "check()": vlesym.check(biased),
        "fit()": vlesym.fit(heat, "margules"),
        "compare()": vlesym.compare([heat, biased]),
        "verify()": vlesym.verify(HERE / VECTORS, "margules"),
        "NRTL()": model,
        "System()": system,
        "System().bubble_pressure()": system.bubble_pressure(0.5, 350),
        "System().stability()": system.stability(0.5, 350, 1e5),
    }
    for path, value in returned.items():
        _walk(path, value, found)
    return found


def _store(path, entries):
    lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    (folder := HERE / "written" / sys.argv[1]).mkdir()
    for name, arguments in PRINTED.items():
        done = run(*arguments)
        assert done.returncode == 0, done.stderr
        if name.endswith(".json"):  # Without the indentation, which would treble the size.
            _store(folder / name, json.loads(done.stdout))
        else:
            (folder / name).write_text(done.stdout, encoding="utf-8")
    run(*SAVING, *(word for flag, name in SAVED.items() for word in (flag, folder / name)))
    _store(folder / "data-sets.json", data_sets())
    _store(folder / "python.json", python_names())
    _store(folder / "flags.json", {command: flags(command) for command in COMMANDS})
