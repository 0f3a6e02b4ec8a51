"""`dormant sweep`: a plan for each consequence class and each dam."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

import click

from dormant.cli.main import BAD_INPUT
from dormant.cli.options import (
    FILE,
    TREE,
    Command,
    Overrides,
    emit,
    jobs_option,
    json_option,
    override_options,
    pairs,
    provenance,
    seed_option,
    warn_all,
)
from dormant.cli.planning.optimize import method_option

_FORM = "KEY=V1,V2,..., as in tests.stoplog.cost=2000,5000"

classes_option = click.option(
    "--classes", type=FILE, help="Your table of class, failure_cost and max_average."
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."
)


def out_option(text: str) -> Callable[[Command], Command]:
    folder = click.Path(file_okay=False, path_type=Path, readable=False)
    return click.option("--out", type=folder, metavar="DIR", help=text)


def report_faults(warnings: Iterable[str], errors: Iterable[str | None]) -> bool:
    """Print the warnings, and each of the rows' errors once. True if there is an error."""
    warn_all(warnings)
    distinct = dict.fromkeys(filter(None, errors))
    for error in distinct:
        click.echo(error, err=True)
    return bool(distinct)


def _may_split_number(text: str) -> bool:
    """Whether a comma is likelier within a number, as in 1,500, than between two, as in 50,100."""
    neighbours = re.findall(r"(?<![\d.])([1-9]\d?)(?=,(\d{3})(?!\d))", text)
    is_leap = any(int(after) > 10 * int(before) for before, after in neighbours)
    return is_leap or bool(re.search(r"\d,0\d|[$€£¥]\s*\d{1,3},\d{3}\b|(^|,)0,\d+,0,", text))


def _values(
    ctx: click.Context, param: click.Parameter, given: Iterable[str]
) -> dict[str, list[str]]:
    """Values are parted by commas; or by semicolons, where they hold commas themselves."""
    vary = {}
    for key, text in pairs(_FORM)(ctx, param, given).items():
        if ";" not in text and _may_split_number(text):
            raise click.BadParameter(
                f'in "{text}", a comma may lie within a number. Write numbers without commas, '
                "or part them with semicolons."
            )
        vary[key] = [v.strip() for v in text.split(";" if ";" in text else ",") if v.strip()]
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            warn_all([f'--vary {key}: "{text}" is read as two values, {" and ".join(vary[key])}.'])
    return vary


@click.command("sweep")
@click.argument("models", metavar="MODEL...", nargs=-1, required=True)
@classes_option
@click.option("--no-limits", is_flag=True, help="Drop every limit and budget. Required rules stay.")
@click.option("--own-class", is_flag=True, help="Run each model only at the class that it names.")
@click.option(
    "--vary",
    metavar="KEY=V1,V2,...",
    multiple=True,
    callback=_values,
    help="Sweep a value of the model too, as in stoplog.cost=2000,5000. Repeatable.",
)
@out_option("Write tables and plots here, and keep finished rows so that the sweep can resume.")
@override_options(TREE)
@method_option
@seed_option
@jobs_option
@scheduler_option
@json_option
def command(
    models: tuple[str, ...],
    classes: Path | None,
    no_limits: bool,
    own_class: bool,
    vary: dict[str, list[str]],
    out: Path | None,
    overrides: Overrides,
    methods: tuple[str, ...],
    seed: int,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Recommend a plan for each consequence class, or for each dam.

    Each MODEL is a model or a folder of them. A class that no plan can meet is an answer, not an
    error. A bad model is reported in its row and stops no other; the exit status is then 2.
    """
    from dormant.report.writers.folder import check_folder
    from dormant.report.writers.sweep_files import PLOT_FOLDER, PLOTS, write_folder
    from dormant.report.writers.terminal import progress
    from dormant.studies.sweep.study import sweep

    if out:
        check_folder(out, "sweep", [*PLOTS, PLOT_FOLDER], classes)
    with progress("Sweeping") as advance:
        result = sweep(
            models,
            classes,
            limits=not no_limits,
            own_class=own_class,
            vary=vary,
            top=overrides.top,
            service_life=overrides.service_life,
            methods=methods,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            resume=out,
            progress=advance,
        )
    has_errors = report_faults(result.warnings, (row.error for row in result.rows))
    try:  # the files come first, since a pipe that closes early would end the command
        if out:
            with progress("Drawing") as advance:
                write_folder(result, out, provenance(), jobs, advance)
    finally:
        emit(result, as_json)
    if out:
        click.echo(f"Wrote sweep.xlsx, .csv, .md, .json and any plots to {out}", err=True)
    if has_errors:
        click.get_current_context().exit(BAD_INPUT)
