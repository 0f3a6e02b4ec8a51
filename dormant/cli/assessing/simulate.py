"""`dormant simulate`: a Monte Carlo check of the exact figures."""

import click

from dormant.cli.options import (
    TREE,
    Overrides,
    Value,
    emit,
    first_option,
    interval_option,
    json_option,
    open_model,
    override_options,
    seed_option,
)
from dormant.model.values.kinds import Number

runs_option = click.option(
    "--runs",
    type=Value(Number(low=1, whole=True), "count"),
    default=100_000,
    show_default=True,
    metavar="N",
    help="Service lives to simulate.",
)


@click.command("simulate")
@click.argument("model")
@interval_option
@first_option
@override_options(TREE)
@runs_option
@seed_option
@json_option
def command(
    model: str,
    intervals: dict[str, str],
    first: dict[str, str],
    overrides: Overrides,
    runs: int,
    seed: int,
    as_json: bool,
) -> None:
    """Check the exact figures against a Monte Carlo simulation.

    Draws random histories of every unit, with code that shares no arithmetic with the evaluator,
    and prints each estimate and its 95% confidence interval beside the exact figure.
    """
    from dormant.report.writers.terminal import progress
    from dormant.studies.simulate import simulate

    loaded = open_model(model, overrides)
    with progress("Simulating") as advance:
        result = simulate(loaded, intervals, first=first, runs=runs, seed=seed, progress=advance)
    emit(result, as_json, loaded)
