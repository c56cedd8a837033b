"""The equation of state against thermo's, and the tests at high pressure.

python benchmarks/real_fluids.py                 # accuracy, digits and speed
python benchmarks/real_fluids.py --virial        # B against CoolProp, which must be installed
python benchmarks/real_fluids.py FOLDER [--every N] [--noise] [--bias 0.12]

With a folder, it counts the verdicts of the three tests on the binaries above 500 kPa.
"""

import argparse
import contextlib
import time
import timeit
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import mpmath
import numpy as np
from speed import Row, isobar
from thermo import PRMIX
from thermo.nrtl import NRTL

import vlesym
from vlesym.data.dataset import Component, DataSet
from vlesym.mixtures.vapour import HaydenOConnell, Tsonopoulos
from vlesym.numeric.arithmetic import FLOAT64
from vlesym.reduction.reduced import Reduced

TESTS = {"eos": "dP", "valderrama": "dA", "integral": "C"}
ALKANES = {"Tc": [305.32, 425.12], "Pc": [4.872e6, 3.796e6], "omega": [0.0995, 0.2002]}
EOS = vlesym.PengRobinson(None, **ALKANES, k12=0.03)  # type: ignore[arg-type]


def compared(what: str, target: str, top: Callable, bottom: Callable, repeat: int) -> Row:
    """By the least processor time of each, which other work on the machine hardly changes."""
    a, b = (
        min(timeit.repeat(work, timer=time.process_time, repeat=repeat, number=1))
        for work in (top, bottom)
    )
    return what, a / b, target, f"{1000 * a:.4g} ms and {1000 * b:.4g} ms"


def against_thermo() -> Iterator[Row]:
    x1, T, P = np.linspace(0.001, 0.999, 5000), 300.0, 1.5e6
    first = PRMIX(*ALKANES.values(), zs=[0.5, 0.5], kijs=[[0, 0.03], [0.03, 0]], T=T, P=P)

    def theirs() -> list[list[list[float]]]:
        """By thermo's own quick route, which reuses the pure components' parameters."""
        found = []
        for x in x1.tolist():
            one = first.to_TP_zs_fast(T, P, [x, 1 - x], full_alphas=False)
            roots = [getattr(one, name) for name in ("Z_l", "Z_g") if hasattr(one, name)]
            each = [one.fugacity_coefficients(Z) for Z in roots]
            found.append([each[0], each[-1]])
        return found

    def ours() -> list[tuple[np.ndarray, ...]]:
        return [EOS.ln_phi(x1, T, P, phase) for phase in ("liquid", "vapour")]

    gap = abs(np.transpose(ours(), (2, 0, 1)) - theirs()).max()
    yield "ln φ of both phases: the largest difference from thermo", gap, "≤ 1e-10", ""
    yield compared("The same on 5,000 compositions: thermo / vlesym", "≥ 10", theirs, ours, 5)


def with_noise(data: DataSet, seed: int, bias: float = 0) -> DataSet:
    """0.002 in x and y (less in a y below 0.05) and 0.1 % of the middle P; a bias in y1/y2."""
    draw, points = np.random.default_rng(seed), []
    u_P = float(np.median(np.array([point.P for point in data.points], dtype=float))) / 1000
    for point in data.points:
        x, y = (float(z[0]) for z in (point.x, point.y) if z)
        x, y = x + draw.normal(0, 0.002), y + draw.normal(0, min(0.002, y / 25, (1 - y) / 25))
        x1, y1 = (Fraction(f"{z:.7f}") for z in (x, y * (1 + bias) / (1 + y * bias)))
        P = (point.P or 0) + Fraction(round(draw.normal(0, u_P)))
        points.append(replace(point, x=(x1, 1 - x1), y=(y1, 1 - y1), P=P))
    u = {"x": Fraction("0.002"), "y": Fraction("0.002"), "P": Fraction(round(u_P))}
    return replace(data, points=tuple(points), uncertainty=u)


def isotherm(count: int, seed: int = 0) -> DataSet:
    """Ethane + butane above ethane's critical point, by Soave-Redlich-Kwong, with noise."""
    names, x1 = ["ethane", "butane"], np.linspace(0.05, 0.75, count)
    state = vlesym.SoaveRedlichKwong(names, k12=0.03).bubble_pressure(x1, 320)
    data = vlesym.DataSet.from_arrays(x1=x1, y1=state.y[0], T=320, P=state.P, components=names)
    return with_noise(data, seed)


def digits() -> Iterator[Row]:
    def right(rough: object, fine: object) -> float:
        with mpmath.workdps(90):
            pairs = zip(np.ravel(rough), np.ravel(fine), strict=True)  # type: ignore[call-overload]
            worst = max(abs(a / b - 1) for a, b in pairs if b is not None)
            return float(-mpmath.log10(worst + mpmath.mpf("1e-70")))

    found = [EOS.ln_phi("0.3", 300, 3 * 10**6, "liquid", digits=n) for n in (50, 70)]
    yield "Digits of ln φ that hold, of 50 asked", right(*found), "≥ 45", "against 70"
    reports = [vlesym.check(isotherm(6), list(TESTS), digits=n).tests for n in (50, 70)]
    for name, key in TESTS.items():
        values = (each[name].per_point[key] for each in reports)
        yield f"The same of `{name}`", right(*values), "≥ 45", "against 70"


def _checked(data: DataSet) -> str:
    return vlesym.check(data).to_json()


def cost() -> Iterator[Row]:
    points = Reduced.of(isobar(20), FLOAT64).mixtures
    gammas, xs = np.exp(points.ln_gamma).T.tolist(), points.x.T.tolist()

    def thermos_fit() -> object:
        return NRTL.regress_binary_parameters(
            gammas, xs, force_alpha=0.3, do_statistics=False, symmetric_alphas=True
        )

    good = isotherm(12)
    for what, data in (("12 points", good), ("12 points with a bias", with_noise(good, 1, 0.12))):
        yield compared(
            f"All tests and the diagnosis on {what} / thermo's NRTL fit",
            "≤ 300",
            partial(_checked, data),
            thermos_fit,
            6,
        )


def virial() -> None:
    from CoolProp.CoolProp import PropsSI

    print("| Per cent in B at 0.6, 0.8 and 1 Tc | Hayden-O'Connell | Tsonopoulos |\n|---|---|---|")
    for name in ("butane", "nitrogen", "acetone", "methanol", "water"):
        data = replace(isobar(3), components=(Component(name),))
        T = PropsSI("Tcrit", name) * np.array([0.6, 0.8, 1])
        B = np.array([PropsSI("Bvirial", "T", each, "Dmolar", 1e-6, name) for each in T])
        ours = (each(FLOAT64, data).coefficients(T)[0] for each in (HaydenOConnell, Tsonopoulos))
        cells = (", ".join(f"{100 * share:+z.0f}" for share in each / B - 1) for each in ours)
        print(f"| {name} | {' | '.join(cells)} |")


def verdicts(folder: Path, every: int, noise: bool, bias: float) -> None:
    sets: list[DataSet] = []
    for path in sorted(folder.iterdir()):
        with contextlib.suppress(vlesym.InputError):
            sets += [each for each in vlesym.read(path) if each.is_vle and len(each.names) == 2]
    sets = [each for each in sets if max(point.P or 0 for point in each.points) > 500_000][::every]
    counts: Counter[tuple[str, str]] = Counter()
    for seed, data in enumerate(sets):
        report = vlesym.check(with_noise(data, seed, bias) if noise else data, list(TESTS))
        counts.update((name, result.verdict) for name, result in report.tests.items())
    kinds = ("pass", "info", "fail", "not-applicable")
    print(f"| {len(sets)} sets | {' | '.join(kinds)} |\n|---|{'--:|' * len(kinds)}")
    for name in TESTS:
        print(f"| `{name}` | {' | '.join(str(counts[name, kind]) for kind in kinds)} |")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--noise", action="store_true")
    parser.add_argument("--bias", type=float, default=0)
    parser.add_argument("--virial", action="store_true")
    asked = parser.parse_args()
    if asked.virial:
        virial()
    elif asked.folder:
        verdicts(asked.folder, asked.every, asked.noise or bool(asked.bias), asked.bias)
    else:
        print("| Compared | Figure | Target | Measured |\n|---|--:|---|---|")
        for rows in (against_thermo, cost, digits):
            for what, figure, target, measured in rows():
                print(f"| {what} | {figure:.3g} | {target} | {measured} |", flush=True)


if __name__ == "__main__":
    main()
