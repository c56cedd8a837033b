"""Plots of what the vapour-liquid tests computed. Each rings the points that its test flagged."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vlesym.consistency.battery import Findings
from vlesym.consistency.shared.method import PointPlot
from vlesym.numeric.arithmetic import FLOAT64
from vlesym.numeric.polynomials import legendre_design
from vlesym.report.plots.canvas import (
    BLUE,
    GREY,
    MANY_POINTS,
    ORANGE,
    Floats,
    Plot,
    applied,
    canvas,
    column,
    composition_canvas,
    dots,
    floats,
    line,
    mark,
    zero_line,
)
from vlesym.report.plots.measurements import ordinate

TANGENT_REACH = 0.07
"""Half the length of a drawn tangent, as a share of the axes."""


def _segments(axes: Axes, x: tuple[Floats, Floats], y: tuple[Floats, Floats], colour: str) -> None:
    """A straight line for each point, from (x[0], y[0]) to (x[1], y[1])."""
    across, up = (np.column_stack([*ends, ends[0] * np.nan]).ravel() for ends in (x, y))
    axes.plot(across, up, color=colour, linewidth=0.8, rasterized=len(x[0]) > MANY_POINTS)


def area(findings: Findings) -> Figure | None:
    if not (result := applied(findings, "area")):
        return None
    x = column(findings, "x", 0)
    ratio = column(findings, "ln_gamma", 0) - column(findings, "ln_gamma", 1)
    # The test's own series, fitted again: a result keeps the areas, not the coefficients.
    known, terms, grid = np.isfinite(ratio), result.assumptions["terms"], np.linspace(0, 1, 201)
    at_points, at_grid = (
        legendre_design(FLOAT64, np.array([z, 1 - z]), terms) for z in (x[known], grid)
    )
    curve = at_grid @ FLOAT64.least_squares(at_points, ratio[known])
    net, total = float(result.values["net"]), float(result.values["total"])

    figure, axes = composition_canvas(findings, "x₁", "ln(γ₁/γ₂)")
    for sign, side, colour in ((1, "above", BLUE), (-1, "below", ORANGE)):
        label = f"area {side} {abs(total + sign * net) / 2:.4f}"
        lobes = sign * np.maximum(sign * curve, 0)
        axes.fill_between(grid, lobes, color=colour, alpha=0.22, linewidth=0, label=label)
    zero_line(axes)
    axes.plot(grid, curve, color="black", linewidth=0.8)
    dots(axes, x, ratio)
    mark(axes, findings, x, ratio, (applied(findings, "legendre") or result).flagged)
    axes.legend()
    return figure


def slope(findings: Findings) -> Figure | None:
    if not (result := applied(findings, "slope")):
        return None
    y, (height, label) = column(findings, "y", 0), ordinate(findings)
    if "dT_dy" in result.per_point:
        slopes = floats(result.per_point["dT_dy"])
    else:
        slopes = floats(result.per_point["dP_dy"]) / 1000
    extent = float(np.nanmax(height) - np.nanmin(height)) or 1
    reach = TANGENT_REACH / np.hypot(1, slopes / extent)
    rise = slopes * reach
    figure, axes = composition_canvas(findings, "y₁", label)
    _segments(axes, (y - reach, y + reach), (height - rise, height + rise), BLUE)
    dots(axes, y, height, 1, size=3)
    mark(axes, findings, y, height, result.flagged)
    return figure


def wisniak(findings: Findings) -> Figure | None:
    if not (result := applied(findings, "wisniak")):
        return None
    if len(findings.data.components) == 2:
        place = column(findings, "x", 0)
        figure, axes = composition_canvas(findings, "x₁", "L, W / K")
    else:
        place = column(findings, "row")
        figure, axes = canvas("row", "L, W / K")
        axes.locator_params("x", integer=True)
    L, W = (floats(result.per_point[name]) for name in "LW")
    zero_line(axes)
    dots(axes, place, W, 1, "W")
    dots(axes, place, L, 0, "L")
    mark(axes, findings, place, L, result.flagged)
    axes.legend()
    return figure


def integral(findings: Findings) -> Figure | None:
    if not (result := applied(findings, "integral")):
        return None
    x, C = column(findings, "x", 0), floats(result.per_point["C"])
    middle, half = (np.nanmax(C) + np.nanmin(C)) / 2, float(result.limits["spread"]) / 2
    figure, axes = composition_canvas(findings, "x₁", "C − mean C")
    axes.axhspan(middle - half, middle + half, color=GREY, alpha=0.15, linewidth=0)
    line(axes, x, C)
    dots(axes, x, C)
    mark(axes, findings, x, C, result.flagged)
    return figure


def tangent(findings: Findings) -> Figure | None:
    if not (result := applied(findings, "tangent")):
        return None
    x, y = column(findings, "x", 0), column(findings, "y", 0)
    liquid, vapour = (floats(result.per_point[name]) for name in ("g_liquid", "g_vapour"))
    figure, axes = composition_canvas(findings, "x₁, y₁", "Gᴹ/RT")
    _segments(axes, (x, y), (liquid, vapour), "#aaaaaa")
    dots(axes, x, liquid, 0, "liquid")
    dots(axes, y, vapour, 1, "vapour")
    mark(axes, findings, x, liquid, result.flagged)
    axes.legend()
    return figure


def _residuals(findings: Findings, axes: Axes, sources: list[tuple[str, str, float]]) -> None:
    """A source is a test, its key in ``per_point``, and a factor for the unit and the sign."""
    x = column(findings, "x", 0)
    zero_line(axes)
    for series, (test, key, factor) in enumerate(sources):
        if result := applied(findings, test):
            values = factor * floats(result.per_point[key])
            dots(axes, x, values, series, test)
            mark(axes, findings, x, values, result.flagged)


def residuals(findings: Findings) -> Figure | None:
    if not (applied(findings, "van-ness") or applied(findings, "fredenslund")):
        return None
    figure, lower = composition_canvas(findings, "x₁", "Δy₁")
    grid = figure.add_gridspec(2)
    lower.set_subplotspec(grid[1])
    upper = figure.add_subplot(grid[0], sharex=lower, ylabel="ΔP / %")
    upper.tick_params(labelbottom=False)
    _residuals(findings, upper, [("van-ness", "dP", 1), ("fredenslund", "dP", 100)])
    _residuals(findings, lower, [("van-ness", "dy", 0.01), ("fredenslund", "dy", 1)])
    upper.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0)
    return figure


def residuals_of_slope(findings: Findings) -> Figure | None:
    if not (applied(findings, "direct") or applied(findings, "point")):
        return None
    figure, axes = composition_canvas(findings, "x₁", "Δ ln(γ₁/γ₂)")
    _residuals(findings, axes, [("direct", "residual", -1), ("point", "delta", 0.01)])
    axes.legend()
    return figure


def per_point(test: str, plot: PointPlot, findings: Findings) -> Figure | None:
    """The figure of a plot that a test declares."""
    if not (result := applied(findings, test)) or plot.key not in result.per_point:
        return None
    figure, axes = composition_canvas(findings, "x₁", plot.label)
    x, values = column(findings, "x", 0), floats(result.per_point[plot.key])
    zero_line(axes)
    line(axes, x, values)
    dots(axes, x, values)
    mark(axes, findings, x, values, result.flagged)
    return figure


PLOTS = [
    Plot("area", "Area test. The two areas should be equal, but for the heat of mixing.", area),
    Plot("slope", "Slope test. The dew points should follow the required tangents.", slope),
    Plot("wisniak", "L-W test. L and W should agree at each point.", wisniak),
    Plot("integral", "Integral test. C should stay in the band, as wide as the limit.", integral),
    Plot("tangent", "Common tangent. Each tie line should touch the liquid's curve.", tangent),
    Plot("residuals", "Residuals of the fits: calculated less measured.", residuals),
    Plot("direct", "The slope of the fitted g, less the measured ln(γ₁/γ₂).", residuals_of_slope),
]
