"""How many wrong formulas and limits the tests catch.

python benchmarks/mutation.py [--sample 300] [--seed 1] [--only PATTERN ...] [--tests PATH ...]

It plants one slip at a time in a copy of the tree. benchmarks/README.md describes the method.
"""

import argparse
import ast
import functools
import random
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from mutants import edits, trials, verdicts
from mutants.edits import Mutant
from mutants.trials import Failure
from scipy.stats import binomtest

ROOT = Path(__file__).resolve().parent.parent
PARTS = {"formulas": "vlesym/symbolic", "verdicts": "vlesym/consistency"}
TESTS = ["tests/symbolic", "tests/consistency/limits"]
"""None of these compares with a generated page, or with a result that vlesym stored."""
TARGET = 0.95


def population() -> list[Mutant]:
    def parsed(folder: str) -> dict[str, ast.Module]:
        paths = sorted(Path(folder).rglob("*.py"))
        return {path.as_posix(): ast.parse(path.read_bytes()) for path in paths}

    formulas, methods = map(parsed, PARTS.values())
    parts = {path: list[ast.AST](tree.body) for path, tree in formulas.items()}
    parts |= verdicts.deciding(methods)
    return [
        mutant
        for path, tree in (formulas | methods).items()
        for mutant in edits.mutants(path, Path(path).read_bytes(), tree, parts.get(path, []))
    ]


def judge(sample: Sequence[Mutant], tests: Sequence[str], seconds: int) -> list[Failure | None]:
    survey = trials.survey(tests, sorted({each.path for each in sample}))
    print(f"{len(survey.seconds)} tests pass, in {sum(survey.seconds.values()):.0f} s", flush=True)

    @functools.cache
    def passes_alone(test: str) -> bool:
        return trials.first_failure([test], seconds) is None

    outcomes = []
    for mutant in sample:
        reaching = survey.tests_of(mutant)
        while True:
            with trials.planted(mutant):
                failure = trials.first_failure(reaching, seconds)
            if not failure or not failure.test or passes_alone(failure.test):
                break
            reaching.remove(failure.test)
        outcome = f"caught by {failure.test or 'its import'}" if failure else "SURVIVED"
        change = f"{mutant.before}  →  {mutant.after}"
        print(f"{mutant.path}:{mutant.line}  {change}  {outcome}", flush=True)
        outcomes.append(failure)
    return outcomes


def summary(name: str, outcomes: Sequence[Failure | None], total: int) -> str:
    caught = [each for each in outcomes if each]
    low, high = binomtest(len(caught), len(outcomes)).proportion_ci()
    return (
        f"{name}: {len(caught)} of {len(outcomes)} caught, {len(caught) / len(outcomes):.1%} "
        f"({low:.1%} to {high:.1%} of all {total}, at 95 % confidence); "
        f"{sum(each.crashed for each in caught)} by an error and not by an assertion"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=300, help="how many mutants")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", default=[""], help="parts of PATH:LINE to mutate")
    parser.add_argument("--tests", nargs="+", default=TESTS, help="the tests that may catch them")
    parser.add_argument("--seconds", type=int, default=30, help="processor time for each mutant")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder).resolve() / "tree"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        trials.enter(copy)
        every = [m for m in population() if any(p in f"{m.path}:{m.line}" for p in arguments.only)]
        print(f"{sum(m.is_setting for m in every)} mutants of a search's settings are left out")
        if not (every := [m for m in every if not m.is_setting]):
            parser.error("--only matches no mutant")
        sample = random.Random(arguments.seed).sample(every, min(arguments.sample, len(every)))
        outcomes = judge(sample, arguments.tests, arguments.seconds)
    print()
    for name, start in (PARTS | {"all": ""}).items():
        own = [each for m, each in zip(sample, outcomes, strict=True) if m.path.startswith(start)]
        if own:
            print(summary(name, own, sum(m.path.startswith(start) for m in every)))
    raise SystemExit(sum(map(bool, outcomes)) < TARGET * len(outcomes))


if __name__ == "__main__":
    main()
