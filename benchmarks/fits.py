"""Whether fits are fit for a simulator, on whole collections of real measurements.

python benchmarks/fits.py FOLDER... [--jobs 2] [--every 1]

The folders are as in archives.py. The sets are the binary T-P-x-y ones up to 500 kPa that check
calls consistent. The yardstick is Wilson's equation and a bounded NRTL, both fitted to P and y with
bounds, and so with no screen for what is physical. "Lowest" is the default fit without that screen.
"""

import argparse
import contextlib
import math
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import archives
import numpy as np

import vlesym
from vlesym.consistency import before_a_fit
from vlesym.data import matching
from vlesym.data.dataset import DataSet
from vlesym.numeric.arithmetic import FLOAT64
from vlesym.reduction.reduced import Reduced

BOUNDED = {"tau12": (-3, 6), "tau21": (-3, 6), "alpha": ("0.1", "0.6")}
FITS: dict[str, dict[str, Any]] = {
    "wilson": {
        "model": "wilson",
        "objective": "pressure-y",
        "bounds": {"Lambda12": ("1e-6", 1000)},
    },
    "bounded": {"objective": "pressure-y", "bounds": BOUNDED},
    "lowest": {"bounds": {"tau12": (-15, 15)}},
    "default": {},
    "auto": {"model": "auto"},
}
AGREE, MISS = math.log(1.3), math.log(2)
"""In ln γ∞: between the two of the yardstick, and from their mean."""
APART = 15
"""Each set predicts the nearest of its paper that lies so many kelvin away."""


def thermos(data: DataSet) -> vlesym.Model:
    """NRTL by thermo's own regression of γ, with its defaults."""
    from thermo import NRTL

    with FLOAT64.scope():
        points = Reduced.of(data, FLOAT64).mixtures
        gammas, xs = np.exp(points.ln_gamma).T.tolist(), points.x.T.tolist()
    found = NRTL.regress_binary_parameters(gammas, xs, do_statistics=False)
    values: dict[str, Any] = {name: float(value) for name, value in found.items()}
    return vlesym.NRTL(**values)


def misses(fit: vlesym.Fit) -> tuple[float, float]:
    """The RMSD in y, and in T or P. One in P is in per cent of the set's mean pressure."""
    points = fit.datasets[0]["points"]
    if fit.datasets[0]["deviations"]["y"]["count"] < len(points):  # It lacks bubble points.
        return math.inf, math.inf
    mean = sum(point["P"] for point in points) / len(points)
    return fit.rmsd["y"], fit.rmsd["T"] if "T" in fit.rmsd else 100 * fit.rmsd["P"] / mean


def judged(data: DataSet, model: Any, vapour: str | None = None) -> vlesym.Fit:
    return vlesym.fit(data, model, fix=model.parameters, vapour=vapour)


def predictions(fits: dict[str, vlesym.Fit], own: DataSet, other: DataSet) -> dict:
    """What each way to parameters misses of ``other``, which it has not seen."""
    auto = fits["auto"]
    ways: dict[str, Callable[[], Any]] = {
        "auto": lambda: judged(other, auto.model, "auto" if auto.vapour else None),
        "default": lambda: judged(other, fits["default"].model),
        "lowest": lambda: judged(other, fits["lowest"].model),
        "thermo": lambda: judged(other, thermos(own)),
        "ChemSep": lambda: vlesym.fit(other, given="chemsep", vapour="auto"),
        "UNIFAC": lambda: vlesym.fit(other, given="unifac", vapour="auto"),
    }
    found = {}
    for name, way in ways.items():
        with contextlib.suppress(vlesym.InputError, ArithmeticError):  # thermo's can overflow.
            found[name] = misses(way())
    return found | {"kind": other.kind}


def mean_T(data: DataSet) -> float:
    return float(np.mean([float(point.T or 0) for point in data.points]))


def of_file(file: archives.File) -> tuple[list[dict], list[dict]]:
    fitted = []
    for data in archives.sets_in(file):
        low = archives.kind_of(data) == archives.LOW
        if low and before_a_fit.checked(data, None).diagnosis["verdict"] == "consistent":
            with contextlib.suppress(vlesym.InputError):
                fitted.append((data, {n: vlesym.fit(data, **kw) for n, kw in FITS.items()}))
    pairs = []
    for own, fits in fitted:
        same = filter(None, (matching.aligned(other, own) for other, _ in fitted))
        apart = {abs(mean_T(own) - mean_T(each)): each for each in same}
        if far := [distance for distance in apart if distance >= APART]:
            pairs.append(predictions(fits, own, apart[min(far)]))
    rows = [
        {"kind": data.kind}
        | {n: (f.gamma_infinity, f.splits_liquid, misses(f)) for n, f in fits.items()}
        for data, fits in fitted
    ]
    return rows, pairs


def report_safety(rows: list[dict]) -> None:
    def limits(row: dict, name: str) -> Any:
        return np.log(np.array(row[name][0], dtype=float))

    agreed = [
        row
        for row in rows
        if not row["bounded"][1]
        and abs(limits(row, "wilson") - limits(row, "bounded")).max() < AGREE
    ]
    print(f"{len(rows)} sets; the yardstick agrees on {len(agreed)}. False split or γ∞ off by 2:")
    for name in ("lowest", "default", "auto"):
        own = [row for row in agreed if row[name][0]]  # An equation of state has no γ∞.
        off = [
            abs(limits(row, name) - (limits(row, "wilson") + limits(row, "bounded")) / 2).max()
            for row in own
        ]
        bad = sum(row[name][1] or not each <= MISS for row, each in zip(own, off, strict=True))
        print(f"  {name}: {bad} of {len(own)}, {100 * bad / len(own):.1f} %")


def report_closeness(rows: list[dict]) -> None:
    print("Median RMSD over that of the bounded NRTL: y; T of isobars; P of isotherms")
    parts = [
        (rows, 0),
        *(([r for r in rows if r["kind"] == k], 1) for k in ("isobaric", "isothermal")),
    ]
    for name in ("default", "auto"):
        medians = [
            [np.median([row[each][2][k] for row in part]) for each in (name, "bounded")]
            for part, k in parts
        ]
        print(f"  {name}: {'; '.join(f'{ours / theirs:.2f}' for ours, theirs in medians)}")


def report_predictions(pairs: list[dict]) -> None:
    print(f"{len(pairs)} predictions. Median RMSD of each way, and of auto on the same pairs:")
    for name in ("default", "lowest", "thermo", "ChemSep", "UNIFAC"):
        both = [each for each in pairs if name in each and "auto" in each]
        cells = []
        for label, kind, k in (("y", None, 0), ("T/K", "isobaric", 1), ("P/%", "isothermal", 1)):
            if part := [each for each in both if kind in (None, each["kind"])]:
                theirs, ours = (np.median([each[n][k] for each in part]) for n in (name, "auto"))
                cells.append(f"{label} {theirs:.3g} and {ours:.3g} ({len(part)})")
        print(f"  {name}: {'; '.join(cells)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--every", type=int, default=1, help="take every so many files")
    options = parser.parse_args()
    files = [file for folder in options.folders for file in archives.files(folder)]
    with ProcessPoolExecutor(options.jobs) as pool:
        found = list(pool.map(of_file, files[:: options.every]))
    rows, pairs = ([each for part in parts for each in part] for parts in zip(*found, strict=True))
    report_safety(rows)
    report_closeness(rows)
    report_predictions(pairs)


if __name__ == "__main__":
    main()
