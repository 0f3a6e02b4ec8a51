"""`dormant schedule`: the best date for every round of the service life."""

from pathlib import Path

import click

from dormant.cli.main import NO_FEASIBLE_PLAN
from dormant.cli.options import (
    FILE,
    Overrides,
    emit,
    jobs_option,
    json_option,
    open_model,
    override_options,
    seed_option,
    warn_all,
)
from dormant.cli.planning.report import signing_options
from dormant.report.page.signing import Signing


@click.command("schedule")
@click.argument("model")
@click.option(
    "--out",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write the rounds as .xlsx or .csv, a calendar as .ics, the report as .html, or the "
    "model with its dates as .yaml. Repeatable.",
)
@click.option("--regular", is_flag=True, help="Give the dates and files of the regular plan.")
@click.option(
    "--start",
    metavar="DATE",
    help="Plan again from this later date to the same end. Earlier rounds count as done.",
)
@signing_options
@override_options()
@seed_option
@jobs_option
@json_option
def command(
    model: str,
    out: tuple[Path, ...],
    regular: bool,
    start: str | None,
    signing: Signing,
    overrides: Overrides,
    seed: int,
    jobs: int | None,
    as_json: bool,
) -> None:
    """Find the best date for every round of the service life.

    Shows the next two years, the pattern after them, and today's plan, the best regular plan and
    the schedule side by side. Where no schedule meets the limits, says which conflict, shows the
    closest and exits with status 3.
    """
    from dormant.formats.files import spare_inputs
    from dormant.report.views.planning.schedule import describe
    from dormant.report.writers.schedule_files import PAGES, check_name, write_schedule
    from dormant.report.writers.terminal import progress, show
    from dormant.studies.schedule.study import schedule

    loaded = open_model(model, overrides)
    for path in out:
        spare_inputs(path, [model])
        check_name(path, loaded)
    with progress("Scheduling") as advance:
        found = schedule(loaded, seed, jobs, advance, start)
    warn_all(found.warnings)
    if as_json:
        emit(found, as_json, found.model)
    else:
        show(describe(found, regular))
    for path in out:
        if path.suffix.lower() in PAGES:
            from dormant.report.page.build import write_report

            write_report(path, found, seed, jobs=jobs, regular=regular, signing=signing)
        else:
            write_schedule(path, found, regular)
        click.echo(f"Wrote {path}.", err=as_json)
    if not (found.regular if regular else found.schedule).feasible:
        click.get_current_context().exit(NO_FEASIBLE_PLAN)
