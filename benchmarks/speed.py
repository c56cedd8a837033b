"""Speed and memory, as ratios measured in one run.

python benchmarks/speed.py [--archive FOLDER] [--isobars FILE]

FOLDER holds data files, such as the ThermoML archive, for the figures on batches. FILE holds three
isobars of one system. Run this on a quiet machine: each time is the least of several.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from thermo.nrtl import NRTL, NRTL_gammas_binaries

import vlesym
from vlesym.fitting.regression import Observations, Regression
from vlesym.numeric.arithmetic import FLOAT64
from vlesym.reduction.reduced import Reduced
from vlesym.reference.folders import folder

TABLE_3 = folder("reference_cases") / "ethanol-toluene.csv"
TERNARY = Path(__file__).parents[1] / "tests/released/data/ternary.csv"
VLIZARDS = ["slope", "area", "herington", "fredenslund", "gamma-offset", "direct"]
MODEL = vlesym.NRTL(tau12=0.5, tau21=1.0, alpha=0.3)

Row = tuple[str, float, str, str]
"""What is compared, the ratio, its target, and the figures behind it."""


def least(*works: Callable[[], object], repeat: int) -> list[float]:
    """Each work's best time. They take turns, so that a slow spell of the machine touches all."""
    times = [np.inf] * len(works)
    for turn in range(repeat + 1):
        for k, work in enumerate(works):
            start = time.perf_counter()
            work()
            times[k] = min(times[k], time.perf_counter() - start if turn else np.inf)
    return times


def compared(what: str, target: str, top: Callable, bottom: Callable, repeat: int) -> Row:
    a, b = least(top, bottom, repeat=repeat)
    return what, a / b, target, f"{1000 * a:.4g} ms and {1000 * b:.4g} ms"


def isobar(count: int) -> vlesym.DataSet:
    """Ethanol + toluene by NRTL, with ordinary noise."""
    draw, x1 = np.random.default_rng(0), np.linspace(0.03, 0.97, count)
    state = vlesym.System(MODEL, ["ethanol", "toluene"]).bubble_temperature(x1, 101325)
    return vlesym.DataSet.from_arrays(
        x1=(x1 + draw.normal(0, 0.001, count)).round(6),
        y1=(state.y[0] + draw.normal(0, 0.002, count)).round(4),
        T=(state.T + draw.normal(0, 0.05, count)).round(2),
        P=101325,
        components=["ethanol", "toluene"],
    )


def process(*arguments: object, cache: str | None = None) -> str:
    """Run Python, and return what it printed."""
    environment = os.environ | ({} if cache is None else {"VLESYM_CACHE": cache})
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, env=environment, check=True, text=True
    ).stdout


# A child starts with its parent's peak memory, so a small process of its own does the measuring.
# Status 2 is allowed, since an archive may hold a bad file.
PEAK_MEMORY = """
import resource, subprocess, sys
quiet = subprocess.DEVNULL
assert subprocess.call([sys.executable, *sys.argv[1:]], stdout=quiet, stderr=quiet) in (0, 2)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak // (2**20 if sys.platform == "darwin" else 2**10))
"""


def run_batch(paths: list[Path], jobs: int) -> tuple[float, int]:
    """The seconds that a batch takes, and the peak memory of its largest process in MB."""
    with tempfile.TemporaryDirectory() as scratch:
        start, summary = time.perf_counter(), Path(scratch, "summary.csv")
        command = ("-m", "vlesym", "check", *paths, "--jobs", jobs, "--summary", summary)
        memory = int(process("-c", PEAK_MEMORY, *command))
        return time.perf_counter() - start, memory


def start_up() -> Iterator[Row]:
    def imports() -> str:
        return process("-c", "import sympy, scipy.optimize")

    check = ("-m", "vlesym", "check", TABLE_3)
    what = "`vlesym check` on Table 3 / `import sympy, scipy.optimize`"
    yield compared(what, "≤ 2", lambda: process(*check), imports, 7)
    yield compared(
        "The same on first use, with no cache", "≤ 5", lambda: process(*check, cache=""), imports, 5
    )
    auto = ("-m", "vlesym", "fit", TABLE_3, "--model", "auto")
    what = "`vlesym fit --model auto` / `vlesym check`, on Table 3"
    yield compared(what, "≤ 2", lambda: process(*auto), lambda: process(*check), 7)


def three_models(path: Path) -> Iterator[Row]:
    fit = ("fit", path, "--model", "nrtl,wilson,uniquac", "--dependence", "a+b/T")
    yield compared(
        "`fit` of three models as a + b/T / `check`, on three isobars",
        "≤ 3",
        lambda: process("-m", "vlesym", *fit),
        lambda: process("-m", "vlesym", "check", path),
        3,
    )


def warm() -> Iterator[Row]:
    data = isobar(20)
    seen = Observations.of(Reduced.of(data, FLOAT64).mixtures)
    gammas, xs = np.exp(seen.ln_gamma).T.tolist(), seen.x.T.tolist()

    def thermos_fit() -> dict[str, float]:
        return NRTL.regress_binary_parameters(
            gammas, xs, force_alpha=0.3, do_statistics=False, symmetric_alphas=True
        )

    def our_fit() -> dict[str, float]:
        problem = Regression(
            FLOAT64, seen, MODEL._form, "gamma-difference", ["tau12", "tau21"], {"alpha": 0.3}
        )
        return problem.solve([{"tau12": 1, "tau21": 1}]).values

    if abs(our_fit()["tau12"] - thermos_fit()["tau12"]) > 1e-4:
        sys.exit("the two fits did not find the same minimum")
    x1 = np.linspace(0.001, 0.999, 100_000)
    pairs, out = np.column_stack([x1, 1 - x1]).ravel().tolist(), [0.0] * 200_000
    yield compared(
        "NRTL on 100,000 points: thermo / vlesym",
        "≥ 10",
        lambda: NRTL_gammas_binaries(pairs, 0.5, 1.0, 0.3, 0.3, out),
        lambda: MODEL.gamma(x1),
        10,
    )
    yield compared("A single-start NRTL fit / thermo's", "≤ 1", our_fit, thermos_fit, 200)
    six, whole = lambda: vlesym.check(data, VLIZARDS), lambda: vlesym.check(data)
    yield compared("VLizard's six tests on 20 points / thermo's fit", "≤ 10", six, thermos_fit, 50)
    yield compared(
        "The whole battery with diagnosis / thermo's fit", "≤ 75", whole, thermos_fit, 30
    )
    yield compared(
        "The battery at 50 digits / in float64",
        "≤ 100",
        lambda: vlesym.check(data, digits=50),
        whole,
        3,
    )
    [ternary] = vlesym.read(TERNARY)
    yield compared(
        "A check of a ternary of 12 points at 30 digits / in float64",
        "≤ 100",
        lambda: vlesym.check(ternary, digits=30),
        lambda: vlesym.check(ternary),
        3,
    )
    small, large = isobar(1000), isobar(10_000)
    what = "The battery on 10,000 points / on 1,000"
    yield compared(what, "≤ 12", lambda: vlesym.check(large), lambda: vlesym.check(small), 2)


def largest() -> Iterator[Row]:
    small, large = isobar(9990), isobar(99_900)
    what = "The battery on 99,900 points / on 9,990"
    yield compared(what, "≤ 12", lambda: vlesym.check(large), lambda: vlesym.check(small), 1)
    table = np.array([(p.x[0], p.y[0], p.T) for p in large.points if p.x and p.y], dtype=float)
    rows = (",".join(map(str, row)) for row in table)
    keys = ["# component 1: ethanol", "# component 2: toluene", "# pressure: 101325 Pa"]
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "large.csv")
        path.write_text("\n".join([*keys, "x1,y1,T/K", *rows]), encoding="utf-8")
        _, memory = run_batch([path], 1)
    yield "Memory of `vlesym check` on those 99,900 / 1 GB", memory / 1024, "< 1", f"{memory} MB"


def batches(archive: Path) -> Iterator[Row]:
    files = sorted(path for path in archive.iterdir() if path.is_file())
    run_batch(files, 2)  # Fills the cache.
    (one, _), (two, memory), (_, tenth) = (
        run_batch(files, 1),
        run_batch(files, 2),
        run_batch(files[::10], 2),
    )
    yield (
        f"{len(files)} files: one worker / two",
        one / two,
        "≥ 1.7",
        f"{one:.0f} s and {two:.0f} s",
    )
    yield (
        "Largest process: all the files / a tenth",
        memory / tenth,
        "flat, < 600 MB",
        f"{memory} MB and {tenth} MB",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--archive", type=Path, metavar="FOLDER")
    parser.add_argument("--isobars", type=Path, metavar="FILE")
    archive, isobars = vars(parser.parse_args()).values()
    fits = three_models(isobars) if isobars else ()
    print("| Compared | Ratio | Target | Measured |\n|---|--:|---|---|")
    for rows in (start_up(), fits, warm(), largest(), batches(archive) if archive else ()):
        for what, ratio, target, figures in rows:
            print(f"| {what} | {ratio:.3g} | {target} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
