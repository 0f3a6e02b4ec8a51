"""`dormant uncertainty`: how sure the figures and the advice are."""

from pathlib import Path

import click

from dormant.cli.options import (
    LIMIT,
    Overrides,
    Value,
    emit,
    first_option,
    interval_option,
    jobs_option,
    json_option,
    open_model,
    override_options,
    plot_option,
    seed_option,
)
from dormant.model.records import ERROR_FACTOR
from dormant.model.values.kinds import Number


@click.command("uncertainty")
@click.argument("model")
@click.option(
    "--error-factor",
    type=Value(ERROR_FACTOR, "number"),
    metavar="X",
    help="The error factor of each component that gives none, such as 3.",
)
@click.option(
    "--samples",
    type=Value(Number(low=64, high=1_000_000, whole=True), "count"),
    default=4096,
    show_default=True,
    metavar="N",
    help="Sets of failure rates to draw.",
)
@click.option(
    "--confidence",
    type=LIMIT,
    default=0.9,
    show_default=True,
    metavar="X",
    help="The chance with which the robust plan must keep the limits.",
)
@click.option("--no-optimize", is_flag=True, help="Study only the current plan, with no search.")
@interval_option
@first_option
@override_options()
@seed_option
@jobs_option
@plot_option("Draw the range of the risk in each year, and what drives it.")
@json_option
def command(
    model: str,
    error_factor: float | None,
    samples: int,
    confidence: float,
    no_optimize: bool,
    intervals: dict[str, str],
    first: dict[str, str],
    overrides: Overrides,
    seed: int,
    jobs: int | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Say how sure the figures and the advice are.

    Draws the failure rates within their error factors. Gives the range of the risk, the chance
    that each limit holds and that the advised plan beats today's, the plan that keeps the limits
    with confidence, and the inputs that are worth knowing better.
    """
    from dormant.report.writers.terminal import progress
    from dormant.studies.uncertainty.study import uncertainty

    loaded = open_model(model, overrides)
    with progress("Sampling") as advance:
        result = uncertainty(
            loaded,
            intervals,
            first=first,
            samples=samples,
            confidence=confidence,
            optimize=not no_optimize,
            error_factor=error_factor,
            seed=seed,
            jobs=jobs,
            progress=advance,
        )
    if plot:
        from dormant.report.plots.figures import save_figure
        from dormant.report.plots.uncertainty import uncertainty_figure

        save_figure(uncertainty_figure(result), plot)
    emit(result, as_json, loaded)
