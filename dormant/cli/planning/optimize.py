"""`dormant optimize`: the cheapest test plan that meets the limits."""

import click

from dormant.cli.main import NO_FEASIBLE_PLAN
from dormant.cli.options import (
    Overrides,
    emit,
    jobs_option,
    json_option,
    open_model,
    override_options,
    seed_option,
    warn_all,
)

method_option = click.option(
    "--method",
    "methods",
    type=click.Choice(["ga", "crs", "de", "ga-binary"], case_sensitive=False),
    multiple=True,
    help="Search with this method only; ga, crs and de by default. Repeatable.",
)


@click.command("optimize")
@click.argument("model")
@override_options()
@method_option
@seed_option
@jobs_option
@json_option
def command(
    model: str,
    overrides: Overrides,
    methods: tuple[str, ...],
    seed: int,
    jobs: int | None,
    as_json: bool,
) -> None:
    """Find the cheapest test plan that meets the limits.

    Shows today's plan, the cheapest plan with calendar intervals, and the cheapest of all. Where
    no plan meets the limits, shows the closest and exits with status 3.
    """
    from dormant.report.writers.terminal import progress
    from dormant.studies.optimize.study import optimize

    loaded = open_model(model, overrides)
    with progress("Searching") as advance:
        optimum = optimize(loaded, methods, seed, jobs, advance)
    warn_all(optimum.warnings)
    emit(optimum, as_json, loaded)
    if not optimum.best.feasible:
        click.get_current_context().exit(NO_FEASIBLE_PLAN)
