"""A program written against a release keeps working, and what it stored still opens."""

import functools
import json
import shutil

import pytest
from released import release

import vlesym


@pytest.fixture(params=release.RELEASES, ids=lambda each: each.name)
def written(request):
    return request.param


@pytest.fixture
def stored(written):
    return lambda name: json.loads((written / name).read_text(encoding="utf-8"))


@functools.cache
def printed(name):
    return json.loads(release.run(*release.PRINTED[name]).stdout)


python_names, flags = functools.cache(release.python_names), functools.cache(release.flags)


def shape(value, path=""):
    """Every path of keys in a JSON value, with the type of what it holds."""
    if isinstance(value, dict):
        parts = [shape(each, f"{path}.{key}") for key, each in value.items()]
        return {path, f"{path}: object"}.union(*parts)
    if isinstance(value, list):
        return {path, f"{path}: list"}.union(*(shape(each, f"{path}[]") for each in value))
    kinds = {str: "text", bool: "truth", int: "number", float: "number"}
    return {path} if value is None else {path, f"{path}: {kinds[type(value)]}"}


def differences(old, new, path=""):
    """Where ``new`` lacks or changes something that ``old`` holds. It may hold more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new.get(key, "absent"), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for i, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}[{i}]")
    elif new != (pytest.approx(old, rel=1e-5, abs=1e-8) if isinstance(old, float) else old):
        yield f"{path}: {old!r} became {new!r}"


def breaks(old, new):
    """Whether some call that one signature accepts fails with another."""
    positional = [
        [name for name, kind, _ in s if kind.startswith("POSITIONAL")] for s in (old, new)
    ]
    required = [{name for name, _, needed in s if needed} for s in (old, new)]
    names = [{name for name, _, _ in s} for s in (old, new)]
    return not (
        positional[1][: len(positional[0])] == positional[0]
        and required[1] <= required[0]
        and names[0] <= names[1]
    )


def test_the_comparisons_notice_a_break():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", True], ["b", "POSITIONAL_OR_KEYWORD", False]
    assert not breaks([a], [a, b])
    assert breaks([a, b], [a]) and breaks([a, b], [b, a]) and breaks([a], [a, [*b[:2], True]])
    assert not shape({"a": [{"b": 1}]}) <= shape({"a": [{"b": "1"}]})
    assert len(list(differences({"a": [1.0, 2.0], "b": 1}, {"a": [1.0, 2.001]}))) == 2


def test_python_names_and_arguments_remain(stored):
    now = python_names()
    assert [
        name
        for name, signature in stored("python.json").items()
        if name not in now or (signature is not None and breaks(signature, now[name]))
    ] == []


@pytest.mark.parametrize("command", release.COMMANDS)
def test_flags_remain(command, stored):
    assert set(stored("flags.json")[command]) - set(flags(command)) == set()


@pytest.mark.parametrize("name", [name for name in release.PRINTED if name.endswith(".json")])
def test_json_keeps_its_keys_and_their_types(name):
    paths = [each / name for each in release.RELEASES if (each / name).exists()]
    assert paths
    for old in (json.loads(path.read_text(encoding="utf-8")) for path in paths):
        assert printed(name)["format"] == old["format"]
        assert shape(old) - shape(printed(name)) == set()


def test_data_files_are_read_as_they_were(stored):
    assert list(differences(stored("data-sets.json"), release.data_sets())) == []


def test_an_ideal_vapour_gives_the_released_statistics(stored):
    kept = ("verdict", "values", "limits", "per_point", "flagged")
    for old in stored("check.json")["datasets"]:
        [data] = vlesym.read(release.HERE / old["source"])
        [new] = json.loads(vlesym.check(data, vapour="ideal").to_json())["datasets"]
        tests = {name: {key: test[key] for key in kept} for name, test in old["tests"].items()}
        assert list(differences({"tests": tests, "points": old["points"]}, new)) == []


def test_a_saved_fit_opens_whole(written, stored):
    loaded = vlesym.Fit.load(written / "fit.json")
    assert list(differences(stored("fit.json"), json.loads(loaded.to_json()))) == []
    [data] = vlesym.read(release.HERE / release.HEAT)
    again = vlesym.fit(data, "nrtl", fix={"alpha": 0.3})
    assert loaded.model.ln_gamma(0.3) == pytest.approx(again.model.ln_gamma(0.3), rel=1e-6)


@pytest.mark.parametrize("name", ["fits.json", "fit-lle.json", "fit-equation.json"])
def test_other_kinds_of_fit_open_whole_and_are_found_again(name):
    path = release.HERE / "written" / "eebd987" / name
    old, loaded = json.loads(path.read_text(encoding="utf-8")), vlesym.Fits.load(path)
    fits = zip(
        old.get("fits", [old]), loaded, printed(name).get("fits", [printed(name)]), strict=True
    )
    for before, opened, now in fits:
        assert list(differences(before, json.loads(opened.to_json()))) == []
        assert list(differences(before["parameters"], now["parameters"])) == []


def test_the_tests_at_high_pressure_give_the_released_statistics():
    path = release.HERE / "written" / "eebd987" / "check-dense.json"
    [old] = json.loads(path.read_text(encoding="utf-8"))["datasets"]
    [new] = printed("check-dense.json")["datasets"]
    assert list(differences({n: old[n] for n in ("tests", "diagnosis")}, new)) == []


@pytest.mark.parametrize(
    ("name", "model"), [("vectors.json", "margules"), ("vectors.csv", "wilson")]
)
def test_stored_vectors_still_pass(name, model, written):
    assert vlesym.verify(written / name, model).verdict == "pass"


def test_earlier_outputs_are_known_as_vlesyms_own_and_may_be_replaced(tmp_path, written):
    words = []
    for flag, name in release.SAVED.items():
        words += [flag, shutil.copy(written / name, tmp_path)]
    done = release.run("check", "data/sle.csv", *words)
    assert done.returncode == 0, done.stderr
    for name in release.SAVED.values():
        assert (tmp_path / name).read_bytes() != (written / name).read_bytes()
