from pathlib import Path

import click

from dormant.cli.options import (
    FILE,
    Overrides,
    interval_option,
    jobs_option,
    open_model,
    option_error,
    override_options,
    seed_option,
    warn_all,
)
from dormant.cli.planning.optimize import method_option


@click.command("report")
@click.argument("model")
@click.option("--out", type=FILE, required=True, metavar="FILE.html", help="The page to write.")
@click.option("--no-optimize", is_flag=True, help="Report on the file's plan alone.")
@interval_option
@override_options()
@method_option
@seed_option
@jobs_option
def command(
    model: str,
    out: Path,
    no_optimize: bool,
    intervals: dict[str, str],
    overrides: Overrides,
    methods: tuple[str, ...],
    seed: int,
    jobs: int | None,
) -> None:
    """Write the plan and its reasons as one page of HTML.

    The page works offline, and prints. With --no-optimize, --interval sets the plan to report on.
    """
    if out.suffix.lower() not in (".html", ".htm"):
        raise option_error("--out", f'"{out.name}" is no page. Give a name that ends in .html.')
    if intervals and not no_optimize:
        raise option_error("--interval", "this sets the plan, so it needs --no-optimize. Add that.")

    from dormant.formats.files import write_file
    from dormant.report.page.build import page
    from dormant.report.page.summary import headline
    from dormant.report.writers.terminal import progress, show
    from dormant.studies.evaluate import evaluate
    from dormant.studies.optimize.study import optimize
    from dormant.studies.report.contents import report_contents

    loaded = open_model(model, overrides)
    if no_optimize:
        found = report_contents(evaluate(loaded, intervals))
    else:
        with progress("Searching") as advance:
            optimum = optimize(loaded, methods, seed, jobs, advance)
        warn_all(optimum.warnings)
        found = report_contents(optimum)
    write_file(out, page(found, None if no_optimize else seed))
    show([headline(found), f"Wrote {out}."])
