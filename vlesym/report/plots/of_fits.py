"""The figures of a paper: fitted models over their points.

They must read in grey, so a set is told by the shape of its marker and a model by its dashes.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from vlesym.data.dataset import VLE_KINDS
from vlesym.errors import InputError
from vlesym.fitting.boiling import FOUND
from vlesym.fitting.result import Result as Fit
from vlesym.mixtures.activity import Model
from vlesym.report import fit_wording as words
from vlesym.report.plots import canvas as draw
from vlesym.report.plots.canvas import GREY, Floats, floats, literal

_DASHES: list[Any] = ["-", (0, (4, 2)), (0, (1, 1.5)), "-.", (0, (5, 1.5, 1, 1.5, 1, 1.5))]
_DASHES += [(0, (10, 2)), (0, (1, 4)), (0, (4, 5)), (0, (10, 2, 3, 2)), (0, (1, 1, 1, 5))]
_LABELS = {"T": "T / K", "P": "P / kPa"}
_BAND = "0.8"
MOST_IN_LEGEND = 9
Curve = dict[str, Floats]
"""x1, y1, T and P along a set."""


def _column(points: Sequence[Mapping[str, Any]], name: str, component: int = 0) -> Floats:
    values = (point.get(name) for point in points)
    return floats(each[component] if isinstance(each, list) else each for each in values)


def _three_phases(fit: Fit, k: int) -> list[Curve]:
    found = fit._curves.get(k, {}).get("three_phases", ())
    return [{name: floats(values) for name, values in each.items()} for each in found]


def _curve(fit: Fit, k: int) -> Curve:
    """The model's stable liquids. A saved fit has no curve, so its calculated points stand in."""
    names, own = ("x1", "y1", "T", "P"), fit.datasets[k]
    if k not in fit._curves:
        if own["kind"] not in FOUND:
            return dict.fromkeys(names, floats([]))
        points = sorted(own["points"], key=lambda point: point["x"][0])
        keys = ("x", "y_calculated", *(n + "_calculated" * (n == FOUND[own["kind"]]) for n in "TP"))
        return {name: _column(points, key) for name, key in zip(names, keys, strict=True)}
    curve = {name: floats(fit._curves[k][name]) for name in names}
    for gap in _three_phases(fit, k):
        before, after = curve["x1"] < gap["x1"][0], curve["x1"] > gap["x1"][1]
        curve = {n: np.concatenate([v[before], gap[n], v[after]]) for n, v in curve.items()}
    return curve


def _band(fit: Fit, k: int) -> tuple[Curve, Curve] | None:
    """The curve of one liquid, and two standard errors of what follows from the parameters."""
    own = fit._curves.get(k, {})
    if not any(np.isfinite(floats(own.get("uncertainty", {}).get("y1", ())))):
        return None
    curve = {name: floats(own[name]) for name in ("x1", "y1", "T", "P")}
    errors = {name: 2 * np.array(each, dtype=float) for name, each in own["uncertainty"].items()}
    for gap in _three_phases(fit, k):
        inside = (curve["x1"] > gap["x1"][0]) & (curve["x1"] < gap["x1"][1])
        errors = {name: np.where(inside, np.nan, each) for name, each in errors.items()}
    return curve, errors


def _shade(axes: Axes, x: Floats, low: Floats, high: Floats) -> None:
    axes.fill_between(x, low, high, color=_BAND, linewidth=0, zorder=0)


def _line_style(model: int) -> dict[str, Any]:
    return {"color": "black", "linewidth": 0.7, "linestyle": _DASHES[model % len(_DASHES)]}


@dataclass(frozen=True)
class _Drawing:
    fits: Sequence[Fit]
    sets: Sequence[int]
    """The places of those that are drawn."""

    def points(self, k: int) -> list[dict[str, Any]]:
        return self.fits[0].datasets[k]["points"]

    def canvas(self, across: str, up: str) -> tuple[Figure, Axes]:
        figure, axes = draw.canvas(f"{across} ({literal(self.fits[0].components[0])})", up)
        axes.set_xlim(0, 1)
        return figure, axes

    def dots(self, axes: Axes, x: Floats, y: Floats, k: int, filled: bool = True) -> None:
        draw.dots(axes, x, y, self.sets.index(k), size=3.5, filled=filled)

    def line(self, axes: Axes, x: Any, y: Any, model: int) -> None:
        axes.plot(x, y, **_line_style(model))

    def finished(self, figure: Figure, models: bool = True) -> Figure:
        """With a key above the axes, where it hides no point."""
        labels = words.set_labels(self.fits[0])
        key: list[Line2D | Patch] = [
            Line2D([], [], linestyle="", label=labels[k], **draw.marker(series, True))
            for series, k in enumerate(self.sets[:MOST_IN_LEGEND])
        ]
        for model, title in enumerate(words.titles(self.fits) * models):
            key += [Line2D([], [], label=title, **_line_style(model))]
        if any(_band(fit, k) for fit in self.fits for k in self.sets):
            key += [Patch(color=_BAND, linewidth=0, label="± 2 s.e.")]
        columns = 3 if max(len(str(each.get_label())) for each in key) < 15 else 2
        by_column = [each for start in range(columns) for each in key[start::columns]]
        figure.legend(handles=by_column, loc="outside upper center", ncols=columns, borderpad=0)
        figure.set_figheight(figure.get_figheight() + 0.14 * -(-len(key) // columns))
        return figure


def _phase_diagram(drawing: _Drawing) -> Figure:
    first = drawing.fits[0]
    name = FOUND[first.datasets[drawing.sets[0]]["kind"]]
    scale = words.UNITS[name][0]
    figure, axes = drawing.canvas("x₁, y₁", _LABELS[name])
    for k in drawing.sets:
        points = drawing.points(k) + first._curves.get(k, {}).get("pure", [])
        height = _column(points, name) / scale
        for phase in "yx":
            drawing.dots(axes, _column(points, phase), height, k, filled=phase == "x")
        for model, fit in enumerate(drawing.fits):
            curve = _curve(fit, k)
            for phase in ("x1", "y1"):
                drawing.line(axes, curve[phase], curve[name] / scale, model)
            if band := _band(fit, k):
                height, error = (each[name] / scale for each in band)
                _shade(axes, band[0]["x1"], height - error, height + error)
                y1, error = (each["y1"] for each in band)
                axes.fill_betweenx(height, y1 - error, y1 + error, color=_BAND, lw=0, zorder=0)
            for gap in _three_phases(fit, k):  # The liquids' own line already crosses the gap.
                nearest = np.clip(gap["y1"][0], *gap["x1"])
                drawing.line(axes, [nearest, gap["y1"][0]], gap[name] / scale, model)
    return drawing.finished(figure)


def _x_y(drawing: _Drawing) -> Figure:
    figure, axes = drawing.canvas("x₁", "y₁")
    axes.set_ylim(0, 1)
    axes.plot([0, 1], [0, 1], color=GREY, linewidth=0.4)
    for k in drawing.sets:
        drawing.dots(axes, _column(drawing.points(k), "x"), _column(drawing.points(k), "y"), k)
        for model, fit in enumerate(drawing.fits):
            curve = _curve(fit, k)
            drawing.line(axes, curve["x1"], curve["y1"], model)
            if band := _band(fit, k):
                y1, error = (each["y1"] for each in band)
                _shade(axes, band[0]["x1"], y1 - error, y1 + error)
    return drawing.finished(figure)


def _gamma(drawing: _Drawing) -> Figure | None:
    fits = [fit for fit in drawing.fits if isinstance(fit.model, Model)]
    if not fits or "ln_gamma" not in fits[0].datasets[drawing.sets[0]]["points"][0]:
        return None
    drawing = _Drawing(fits, drawing.sets)
    figure, axes = drawing.canvas("x₁", "γ₁ (filled), γ₂ (open)")
    for k in drawing.sets:
        points = drawing.points(k)
        for i in range(2):
            gamma = np.exp(_column(points, "ln_gamma", i))
            drawing.dots(axes, _column(points, "x"), gamma, k, filled=not i)
        for model, fit in enumerate(fits):
            curve = _curve(fit, k)
            x1, T, P = (curve[n][np.isfinite(curve["T"] + curve["P"])] for n in ("x1", "T", "P"))
            for own in fit.model.gamma(x1, T, P) if len(x1) else ():
                own = floats(own)
                for gap in _three_phases(fit, k):
                    own[x1 == gap["x1"][0]] = np.nan
                drawing.line(axes, x1, own, model)
            if band := _band(fit, k):
                x1, T, P = (band[0][name] for name in ("x1", "T", "P"))
                known = np.isfinite(T + P)
                gammas = fit.model.gamma(x1[known], T[known], P[known])
                for own, factor in zip(gammas, np.exp(band[1]["ln_gamma"][:, known]), strict=True):
                    _shade(axes, x1[known], floats(own) / factor, floats(own) * factor)
    if axes.dataLim.y1 > 20 * axes.dataLim.y0:
        axes.set_yscale("log")
    return drawing.finished(figure)


def _residuals(drawing: _Drawing) -> Figure:
    fits = drawing.fits
    labels = {"T": "ΔT / K", "P": "ΔP / kPa", "y": "Δy₁"}
    names = [
        name
        for name in labels
        if any(
            fit.datasets[k]["deviations"].get(name, {}).get("mean") is not None
            for k in drawing.sets
            for fit in fits
        )
    ] or ["y"]
    figure = Figure(figsize=(draw.WIDTH, 0.6 + len(fits)), layout="constrained")
    grid = figure.subplots(len(fits), len(names), sharex=True, sharey="col", squeeze=False)
    for fit, title, row in zip(fits, words.titles(fits), grid, strict=True):
        row[0].set_ylabel(title)
        for name, axes in zip(names, row, strict=True):
            draw.zero_line(axes)
            axes.set(xlim=(0, 1), xticks=[0, 0.5, 1])
            for k in drawing.sets:
                points = fit.datasets[k]["points"]
                miss = _column(points, f"{name}_calculated") - _column(points, name)
                drawing.dots(axes, _column(points, "x"), miss / words.UNITS[name][0], k)
                if (band := _band(fit, k)) and (key := name.replace("y", "y1")) in band[1]:
                    error = band[1][key] / words.UNITS[name][0]
                    _shade(axes, band[0]["x1"], -error, error)
    for name, top, bottom in zip(names, grid[0], grid[-1], strict=True):
        top.set_title(labels[name], size="medium")
        bottom.set_xlabel("x₁")
    return drawing.finished(figure, models=False)


def _split(model: Model, T: float, P: Any) -> Sequence[Any]:
    try:
        return model.liquid_split(T, P) or (None, None)
    except InputError:
        return None, None


def _binodal(drawing: _Drawing) -> Figure:
    figure, axes = drawing.canvas("x₁", _LABELS["T"])
    every = [point for k in drawing.sets for point in drawing.points(k)]
    T = _column(every, "T")
    grid = np.linspace(T.min() - 1, T.max() + 1, 40)
    for k in drawing.sets:
        drawing.dots(axes, _column(drawing.points(k), "x"), _column(drawing.points(k), "T"), k)
    for model, fit in enumerate(drawing.fits):
        for side in zip(*(_split(fit.model, t, every[0]["P"]) for t in grid), strict=True):
            drawing.line(axes, floats(side), grid, model)
    return drawing.finished(figure)


def _liquidus(drawing: _Drawing) -> Figure:
    figure, axes = drawing.canvas("x₁", _LABELS["T"])
    for k in drawing.sets:
        drawing.dots(axes, _column(drawing.points(k), "x"), _column(drawing.points(k), "T"), k)
        for model, fit in enumerate(drawing.fits):
            own = fit.datasets[k]
            pairs = [(point["x"][0], point["T_calculated"]) for point in own["points"]]
            if eutectic := own["eutectic"]:
                melting = (solid["melting_point"] for solid in own["solids"])
                pairs += [(eutectic["x1"], eutectic["T"]), *zip((1, 0), melting, strict=True)]
                drawing.line(axes, [0, 1], floats([eutectic["T"]] * 2), model)
            x1, T = zip(*sorted(pairs, key=lambda pair: pair[0]), strict=True)
            drawing.line(axes, floats(x1), floats(T), model)
    return drawing.finished(figure)


def _tie_lines(drawing: _Drawing) -> Figure:
    figure, axes = draw.triangle(drawing.fits[0].components)

    def places(points: Sequence[Mapping[str, Any]], name: str) -> Floats:
        ordered = sorted(points, key=lambda point: (point["row"], point["liquid"]))
        return draw.CORNERS.T @ [_column(ordered, name, i) for i in range(3)]

    for k in drawing.sets:
        across, up = places(drawing.points(k), "x")
        drawing.dots(axes, across, up, k)
        for model, fit in enumerate(drawing.fits):
            across, up = places(fit.datasets[k]["points"], "x_calculated").reshape(2, -1, 2)
            drawing.line(axes, across.T, up.T, model)
    return drawing.finished(figure)


_PHASES = "Filled symbols are the liquid, and open ones the vapour."
_PLOTS: list[tuple[str, str, Sequence[str], int | None, Callable[[_Drawing], Figure | None]]] = [
    ("t-x-y", f"The isobars. {_PHASES}", ["isobaric"], 2, _phase_diagram),
    ("p-x-y", f"The isotherms. {_PHASES}", ["isothermal"], 2, _phase_diagram),
    ("x-y", "The vapour against the liquid.", VLE_KINDS, 2, _x_y),
    ("gamma", "The activity coefficients.", VLE_KINDS, 2, _gamma),
    (
        "residuals",
        "Calculated less measured, at each measured liquid.",
        VLE_KINDS,
        None,
        _residuals,
    ),
    ("binodal", "The two liquids.", ["lle"], 2, _binodal),
    ("liquidus", "The liquidus and the eutectic temperature.", ["sle"], 2, _liquidus),
    ("tie-lines", "The measured liquids, and the models' tie lines.", ["tie-lines"], 3, _tie_lines),
]
"""Name, caption, the kinds of set and the number of components that it is for, and its function."""


def drawn(fits: Sequence[Fit]) -> Iterator[tuple[str, str, Figure]]:
    """The name, caption and figure of each plot that applies. A fit that failed is left out."""
    fits = [fit for fit in fits if fit.converged]
    for name, caption, kinds, size, function in _PLOTS if fits else ():
        sets = [k for k, each in enumerate(fits[0].datasets) if each["kind"] in kinds]
        if sets and size in (None, len(fits[0].components)):
            with draw.house_style():
                figure = function(_Drawing(fits, sets))
            if figure is not None:
                yield name, caption, figure
