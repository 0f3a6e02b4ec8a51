"""`dormant hazard`: a system's hazard curve, as it is and with parts renewed."""

from collections.abc import Iterable
from pathlib import Path

import click

from dormant.cli.assessing.simulate import runs_option
from dormant.cli.options import (
    TREE,
    Overrides,
    emit,
    first_option,
    interval_option,
    json_option,
    open_model,
    override_options,
    pairs,
    plot_option,
    seed_option,
)


def _renewals(
    ctx: click.Context, param: click.Parameter, given: Iterable[str]
) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for item in given:
        for name, year in pairs("PART=YEAR, as in motor=12")(ctx, param, [item]).items():
            found.setdefault(name, []).append(year)
    return found


renew_option = click.option(
    "--renew",
    metavar="PART=YEAR",
    multiple=True,
    callback=_renewals,
    help="Make a component, or all under an event, new: so many years from time 0, or at a "
    "date such as 2031-10. Repeatable.",
)


@click.command("hazard")
@click.argument("model")
@renew_option
@interval_option
@first_option
@override_options(TREE)
@runs_option
@seed_option
@plot_option("Draw the curves.")
@json_option
def command(
    model: str,
    renew: dict[str, list[str]],
    intervals: dict[str, str],
    first: dict[str, str],
    overrides: Overrides,
    runs: int,
    seed: int,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Find the system's hazard curve, as it is and with parts renewed.

    Gives the probability of a first failure by each year, the Weibull law fitted to it, and the
    yearly hazard (USACE ECB 2025-5, attachment C). The figures are exact unless redundant parts
    are repaired or renewed before the system fails; then they are simulated.
    """
    from dormant.report.writers.terminal import progress
    from dormant.studies.hazard import hazard

    loaded = open_model(model, overrides)
    with progress("Simulating") as advance:
        result = hazard(
            loaded, renew, intervals, first=first, runs=runs, seed=seed, progress=advance
        )
    if plot:
        from dormant.report.plots.figures import save_figure
        from dormant.report.plots.hazard import hazard_figure

        save_figure(hazard_figure(result), plot)
    emit(result, as_json, loaded)
