"""``vlesym fit``."""

from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vlesym.cli import shared, status
from vlesym.errors import InputError, NotConverged
from vlesym.symbolic.activity_models import CLASS_NAMES

if TYPE_CHECKING:
    from vlesym.cli.outputs import Targets


def _repeatable(metavar: str, help: str) -> typer.models.OptionInfo:
    return typer.Option(metavar=metavar, help=f"{help}; repeatable.")


def _bounds(texts: list[str] | None) -> dict[str, list[str | None]]:
    bounds = {}
    for name, text in shared.assignments(texts, "--bound").items():
        if text.count(":") != 1:
            raise InputError(f"--bound takes NAME=LOW:HIGH, not {name}={text}")
        bounds[name] = [side.strip() or None for side in text.split(":")]
    return bounds


def _print_export(fits: Any, program: str, several: bool) -> None:
    """Standard output holds only what is to be pasted."""
    from vlesym.report import json_text

    exports = {each._key: each.export(program) for each in fits}
    found: Any = exports if several else next(iter(exports.values()))
    if program == "chemsep" and several:
        raise InputError("an .ipd file holds one model: export one at a time")
    print(found.rstrip() if program == "chemsep" else json_text.dumps(found), flush=True)
    for note in dict.fromkeys(note for each in fits for note in each.export_notes(program)):
        shared.complain(note)


def _save_for_paper(fits: Any, targets: "Targets", form: str | None) -> None:
    from vlesym.report import files

    if targets.report:
        from vlesym.report.page import SIGNATURE

        files.write(targets.report, fits.to_html(), SIGNATURE)
    if targets.plots and form:
        from vlesym.report.plots.saving import as_file

        files.make_folder(targets.plots)
        figures = {f"fit-{name}.{form}": each for name, each in fits.plots().items()}
        for name, figure in figures.items():
            files.write(Path(targets.plots) / name, as_file(figure, form), files.PLOT_MAKER)
        _name_leftovers(targets.plots, form, figures)
    if targets.tables:
        from vlesym.report.tables import of_fits, saving

        written = saving.in_folder(targets.tables, "fit", of_fits.tables(fits._members()))
        _name_leftovers(targets.tables, "csv", written)


def _name_leftovers(folder: str, form: str, written: Collection[str]) -> None:
    if old := sorted(p.name for p in Path(folder).glob(f"fit-*.{form}") if p.name not in written):
        shared.complain(f"{folder}: these are not from this fit: {', '.join(old)}")


def fit(
    paths: shared.Paths,
    model: Annotated[
        list[str] | None,
        typer.Option(
            metavar="M[,M...]",
            help=f"auto, for the correlation to use. Or {', '.join(CLASS_NAMES)}; "
            "or an equation of state: peng-robinson or "
            "soave-redlich-kwong. Several are set side by side. The default is nrtl.",
        ),
    ] = None,
    given: Annotated[
        list[str] | None,
        _repeatable("SOURCE", "Judge the parameters of chemsep[:MODEL], unifac or a saved fit"),
    ] = None,
    objective: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="gamma, pressure, pressure-y, excess-gibbs, barker or maximum-likelihood.",
        ),
    ] = None,
    fix: Annotated[list[str] | None, _repeatable("alpha=0.3", "Hold a parameter")] = None,
    bound: Annotated[list[str] | None, _repeatable("alpha=0.2:0.5", "Bound a parameter")] = None,
    start: Annotated[
        list[str] | None, _repeatable("NAME=VALUE", "Start from a value, or fit a further term")
    ] = None,
    dependence: Annotated[
        str | None,
        typer.Option(
            metavar="none|b/T|a+b/T|T|P|auto",
            help="What the parameters depend on. b/T is for energies that are constant in T.",
        ),
    ] = None,
    terms: Annotated[int | None, typer.Option(metavar="N", help="Terms of a series.")] = None,
    vapour: Annotated[
        str | None,
        typer.Option(
            metavar="MODEL",
            help=f"auto, {shared.VAPOURS} or wilson. The default is ideal, but for --model auto.",
        ),
    ] = None,
    mixing: Annotated[
        str | None,
        typer.Option(metavar="RULE", help="van-der-waals, wong-sandler[-geometric] or umr."),
    ] = None,
    sets: Annotated[
        str | None, typer.Option(metavar="1,3", help="Fit only these of the sets that are read.")
    ] = None,
    components: shared.Components = None,
    pressure: shared.Pressure = None,
    temperature: shared.Temperature = None,
    column: shared.Columns = None,
    exclude_rows: shared.ExcludeRows = None,
    save: Annotated[str | None, typer.Option(metavar="FILE.json", help="Save the fit.")] = None,
    report: shared.Report = None,
    plots: shared.Plots = None,
    plot_format: shared.PlotFormat = None,
    tables: shared.Tables = None,
    load: Annotated[bool, typer.Option("--load", help="PATH is a saved fit: show that.")] = False,
    table: Annotated[
        bool, typer.Option("--table", help="Print measured and calculated points as CSV.")
    ] = False,
    export: Annotated[
        str | None,
        typer.Option(
            metavar="PROGRAM",
            help="Print the parameters for thermo, aspen, chemsep, dwsim, clapeyron or phasepy.",
        ),
    ] = None,
    digits: shared.Digits = None,
    json: shared.Json = False,
) -> None:
    """Fit a model to one data set, or to several of one system.

    \b
    Examples:
      vlesym fit ethanol-toluene.csv --model auto --save fit.json
      vlesym fit ethanol-toluene.csv --given chemsep --given unifac
      vlesym fit fit.json --load --export aspen
      vlesym fit isobars.csv --model nrtl,wilson,uniquac --dependence a+b/T --report fit.html
    """
    from vlesym.api import fit_options, fitting
    from vlesym.api import fits as saved
    from vlesym.cli.outputs import Targets
    from vlesym.fitting.export import programs
    from vlesym.report import cells, files, fit_screen

    if table and (json or export):
        raise InputError("--table prints CSV, so it cannot go with --json or --export")
    export = export and programs.named(export)
    form = shared.plot_form(plots, plot_format)
    targets = Targets(report, plots=plots, tables=tables)
    targets.check(paths)
    if save:
        files.check_target(save, saved.FORMAT)
        if report and Path(save).resolve() == Path(report).resolve():
            raise InputError(f"{save}: it is named for both --save and --report")
    if load:
        if len(paths) != 1:
            raise InputError("--load takes one saved fit")
        if given:
            raise InputError("--given needs data to judge by, so it cannot go with --load")
        result = saved.load(paths[0])
    elif any(path.lower().endswith(".json") for path in paths):
        raise InputError("to show a saved fit, add --load")
    else:
        overrides = shared.overrides(components, pressure, temperature, exclude_rows, column)
        chosen = shared.one_system(paths, overrides, sets)
        names = [name.strip() for each in model or () for name in each.split(",")]
        names = list({fit_options.family(name): name for name in names if name}.values())
        options = fitting.Options(
            objective,
            shared.assignments(fix, "--fix"),
            _bounds(bound),
            shared.assignments(start, "--start"),
            dependence,
            terms,
            vapour,
            mixing,
            for_simulator=export in programs.WITH_TABULATED_SIZES,
        )
        asked = names[0] if len(names) == 1 else names if model else None
        try:
            with status.working(f"fitting {', '.join(names or given or ['nrtl'])}"):
                result = fitting.Job(chosen, options, digits).run(asked, given)
        except NotConverged as error:
            shared.complain(str(error))
            raise typer.Exit(1) from None
    fits = result if isinstance(result, saved.Fits) else saved.Fits([result])
    if save:
        result.save(save)
    if export:
        _print_export(fits, export, several=fits is result)
    elif table:
        print(cells.csv_table(result.table(), fits[0].digits), end="")
    elif json:
        print(result.to_json())
    else:
        shared.show(fit_screen.screen(fits._members()))
    _save_for_paper(fits, targets, form)
    for each in fits.errors:
        shared.complain(f"{each['model']} is left out: {each['message']}")
    if not load and any(each["cause"] == "input" for each in fits.errors):
        raise typer.Exit(2)
    raise typer.Exit(int(not any(each.converged for each in fits)))
