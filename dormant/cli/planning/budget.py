"""`dormant budget`: one yearly test budget, shared among many dams."""

from pathlib import Path

import click

from dormant.cli.main import BAD_INPUT, NO_FEASIBLE_PLAN
from dormant.cli.options import (
    AMOUNT,
    TREE,
    Overrides,
    emit,
    jobs_option,
    json_option,
    override_options,
    provenance,
    seed_option,
)
from dormant.cli.planning.sweep import classes_option, out_option, report_faults, scheduler_option


@click.command("budget")
@click.argument("models", metavar="MODEL...", nargs=-1, required=True)
@click.option(
    "--total",
    type=AMOUNT,
    metavar="AMOUNT",
    required=True,
    help="The most that all dams may spend on tests in a year, on average.",
)
@classes_option
@out_option("Write tables and a plot here, and keep each dam's plans for trying another total.")
@override_options(TREE)
@seed_option
@jobs_option
@scheduler_option
@json_option
def command(
    models: tuple[str, ...],
    total: float,
    classes: Path | None,
    out: Path | None,
    overrides: Overrides,
    seed: int,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Share one yearly test budget among many dams.

    Each MODEL is a model or a folder of them. The exit status is 3 if the total is too small to
    keep the dams' limits. A bad model is left out, and the exit status is then 2.
    """
    from dormant.report.writers.budget_files import PLOT, write_folder
    from dormant.report.writers.folder import check_folder
    from dormant.report.writers.terminal import progress
    from dormant.studies.budget.study import budget

    if out:
        check_folder(out, "budget", [PLOT], classes)
    with progress("Searching") as advance:
        result = budget(
            models,
            total,
            classes=classes,
            top=overrides.top,
            service_life=overrides.service_life,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            resume=out,
            progress=advance,
        )
    has_errors = report_faults(result.warnings, (row.error for row in result.rows))
    try:  # the files come first, since a pipe that closes early would end the command
        if out:
            write_folder(result, out, provenance())
    finally:
        emit(result, as_json)
    if out:
        click.echo(f"Wrote budget.xlsx, .csv, .md, .json and {PLOT} to {out}", err=True)
    if as_json and not result.feasible:
        from dormant.report.views.planning.budget import too_small

        click.echo(too_small(result), err=True)
    if has_errors or not result.feasible:
        click.get_current_context().exit(BAD_INPUT if result.feasible else NO_FEASIBLE_PLAN)
