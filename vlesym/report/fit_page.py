"""Fits as a part of the page: their figures and their tables."""

from collections.abc import Sequence

from markupsafe import Markup, escape

from vlesym.fitting.result import Result as Fit
from vlesym.report import fit_wording as words
from vlesym.report import page, wording
from vlesym.report.plots import of_fits as figures
from vlesym.report.plots import saving
from vlesym.report.tables import of_fits
from vlesym.report.tables.table import Figure, Symbols, typeset


def _symbol(letters: str, below: str, above: str) -> str:
    return (
        f"<i>{letters}</i>"
        + f"<sub>{below}</sub>" * bool(below)
        + f"<sup>{above}</sup>" * bool(above)
    )


def _typeset(text: str) -> str:
    if isinstance(text, Symbols):
        return Markup(typeset(text, lambda plain: str(escape(plain)), _symbol))
    return text.replace("-", "−") if isinstance(text, Figure) else wording.printable(text)


def section(fits: Sequence[Fit]) -> page.Section:
    first = fits[0]
    html = page.template("fit.html.jinja").render(
        system=words.system(first.components),
        models=words.listed(words.titles(fits)),
        sets=words.listed(words.set_labels(first)),
        sources="; ".join(dict.fromkeys(each["source"] for each in first.datasets)),
        judged=all(fit.given for fit in fits),
        verdicts=words.verdicts(first),
        reasons=[each for fit in fits for each in fit.reasons],
        warnings=words.warnings(fits),
        plots=[(c, Markup(saving.inline(f, name))) for name, c, f in figures.drawn(fits)],
        tables=of_fits.tables(fits),
        typeset=_typeset,
    )
    return page.Section(html, " + ".join(first.components), subject="fitted models")
