"""`dormant report`: the plan and its reasons, as a document to sign."""

from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any

import click

from dormant.cli.options import (
    FILE,
    Command,
    Overrides,
    Value,
    first_option,
    interval_option,
    jobs_option,
    open_model,
    option_error,
    override_options,
    seed_option,
    warn_all,
)
from dormant.cli.planning.optimize import method_option
from dormant.model.values.planning_kinds import CalendarDate
from dormant.report.page.signing import Signing


def signing_options(function: Command) -> Command:
    """Add the options of a report's issue to a command, which gets them as `signing`."""

    @click.option(
        "--date",
        "issued",
        type=Value(CalendarDate(), "date"),
        metavar="DATE",
        help="The report's date of issue, as in 2027-01-15; today by default.",
    )
    @click.option("--revision", default="0", metavar="TEXT", help="The report's revision (0).")
    @click.option("--prepared-by", default="", metavar="NAME", help="Who prepared the report.")
    @click.option("--reviewed-by", default="", metavar="NAME", help="Who reviews it.")
    @wraps(function)
    def with_signing(
        issued: date | None, revision: str, prepared_by: str, reviewed_by: str, **given: Any
    ) -> Any:
        signing = Signing(issued or date.today(), revision, prepared_by, reviewed_by)
        return function(signing=signing, **given)

    return with_signing


@click.command("report")
@click.argument("model")
@click.option("--out", type=FILE, required=True, metavar="FILE.html", help="The page to write.")
@click.option("--schedule", "by_dates", is_flag=True, help="Report on the best dated schedule.")
@click.option("--no-optimize", is_flag=True, help="Report on the file's plan, with no search.")
@interval_option
@first_option
@signing_options
@override_options()
@method_option
@seed_option
@jobs_option
def command(
    model: str,
    out: Path,
    by_dates: bool,
    no_optimize: bool,
    intervals: dict[str, str],
    first: dict[str, str],
    signing: Signing,
    overrides: Overrides,
    methods: tuple[str, ...],
    seed: int,
    jobs: int | None,
) -> None:
    """Write the plan and its reasons as a document to sign.

    It is one file of HTML, which works offline and prints. With --no-optimize, --interval and
    --first set the plan to report on.
    """
    if out.suffix.lower() not in (".html", ".htm"):
        raise option_error("--out", f'"{out.name}" is no page. Give a name that ends in .html.')
    if by_dates and no_optimize:
        raise option_error("--schedule", "this searches, and --no-optimize does not. Keep one.")
    if by_dates and methods:
        raise option_error("--method", "a schedule has a method of its own. Leave this out.")
    if (intervals or first) and not no_optimize:
        flag = "--interval" if intervals else "--first"
        raise option_error(flag, "this sets the plan, so it needs --no-optimize. Add that.")

    from dormant.report.page.build import write_report
    from dormant.report.page.summary import headline
    from dormant.report.writers.terminal import progress, show
    from dormant.studies.evaluate import evaluate
    from dormant.studies.optimize.study import Optimum, optimize
    from dormant.studies.report.contents import Subject
    from dormant.studies.schedule.study import Schedule, schedule

    loaded = open_model(model, overrides)
    found: Subject
    with progress("Searching") as advance:
        if no_optimize:
            found = evaluate(loaded, intervals, first=first)
        elif by_dates:
            found = schedule(loaded, seed, jobs, advance)
        else:
            found = optimize(loaded, methods, seed, jobs, advance)
    warn_all(found.warnings if isinstance(found, Optimum | Schedule) else ())
    contents = write_report(out, found, seed, jobs=jobs, signing=signing)
    show([headline(contents), f"Wrote {out}."])
