"""The table of plots. A plot is one function from findings to a figure, or to None."""

from collections.abc import Iterator
from functools import partial

from matplotlib.figure import Figure

from vlesym.consistency.battery import Findings
from vlesym.consistency.registry import METHODS
from vlesym.report.plots import high_pressure, measurements, other_kinds, tests
from vlesym.report.plots.canvas import Plot, house_style

PLOTS: list[Plot] = [*measurements.PLOTS, *high_pressure.PLOTS, *tests.PLOTS, *other_kinds.PLOTS]
"""The plots that have drawing code of their own. A test declares a simple one in its own file."""


def drawn(findings: Findings) -> Iterator[tuple[Plot, Figure]]:
    """Each plot that applies, with its figure."""
    declared = [
        Plot(each.name, each.caption, partial(tests.per_point, name, each))
        for name, method in METHODS.items()
        for each in method.plots
    ]
    for plot in [*PLOTS, *declared]:
        with house_style():
            figure = plot.draw(findings)
        if figure is not None:
            yield plot, figure
