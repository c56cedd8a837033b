"""What holds for every model in the table, with the parameters of its own vectors."""

import os
import pickle
import re
from fractions import Fraction
from pathlib import Path

import pytest
import synthetic

import vlesym
from vlesym.literature import WORKS
from vlesym.mixtures import parameters
from vlesym.mixtures.activity import MODELS
from vlesym.symbolic import activity_models
from vlesym.symbolic.models import FAMILIES

each_model = pytest.mark.parametrize("name", FAMILIES)


def example(name, table="binary"):
    names, first, *_ = FAMILIES[name].vectors[table]
    return MODELS[name](**dict(zip(names.split(), map(Fraction, first.split()), strict=True)))


def test_every_file_is_in_the_table():
    files = {path.stem for path in Path(activity_models.__file__).parent.glob("[a-z]*.py")}
    assert files == {name.replace("-", "_") for name in activity_models.CLASS_NAMES}


@each_model
def test_its_class_is_public_and_can_be_pickled(name):
    model = example(name)
    assert type(model) is getattr(vlesym, activity_models.CLASS_NAMES[name])
    assert pickle.loads(pickle.dumps(model)).parameters == model.parameters


@each_model
def test_its_sources_are_known_or_written_out(name):
    sources = FAMILIES[name].sources
    assert sources and all(each in WORKS or re.search(r"\s\d{4}\b", each) for each in sources)


@each_model
def test_float64_keeps_its_digits_in_a_nearly_pure_liquid(name):
    trace = 2.0**-40
    states = [("binary", trace), ("binary", 1 - trace), ("ternary", [trace, 1 - 2 * trace, trace])]
    for table, x in (each for each in states if each[0] in FAMILIES[name].vectors):
        exact = [*map(Fraction, x)] if table == "ternary" else Fraction(x)
        right = [*map(float, example(name, table).ln_gamma(exact, 350, digits=50))]
        assert example(name, table).ln_gamma(x, 350) == pytest.approx(right, rel=1e-12, abs=0)


@each_model
def test_a_fit_finds_the_model_that_made_the_data(name):
    model = example(name)
    data = synthetic.made(model=lambda x1: model.ln_gamma(x1, 350))
    sizes = {key: model.parameters[key] for key in model._sizes}
    terms = len(model.parameters) - sum(each.terms for each in FAMILIES[name].series[1:])
    found = vlesym.fit(data, name, fix=sizes, terms=terms if FAMILIES[name].series else None)
    T = float(data.points[0].T)
    assert found.model.ln_gamma(0.3, T) == pytest.approx(model.ln_gamma(0.3, 350))


def test_the_manuals_table_is_current():
    table = "| Class | `--model` | Components | Parameters | G^E/RT |\n|---|---|---|---|---|\n"
    for name, family in FAMILIES.items():
        names = re.sub(r"\b(?!and\b)\w+", r"`\g<0>`", parameters.example_names(name))
        count = "2" if family.binary else "any"
        cells = [f"`{MODELS[name].__name__}`", f"`{name}`", count, names, family.definition]
        table += f"| {' | '.join(cells)} |\n"
    page = Path(__file__).parents[3] / "docs" / "models.md"
    before = page.read_text(encoding="utf-8")
    current, found = re.subn(
        r"(?<=<!-- models -->\n).*?(?=<!-- /models)", lambda _: table, before, flags=re.S
    )
    if os.environ.get("VLESYM_UPDATE_DOCS"):
        page.write_text(current, encoding="utf-8")
    assert found and page.read_text(encoding="utf-8") == current
