"""`dormant explain`: cut sets, importance, and what each test buys."""

from pathlib import Path

import click

from dormant.cli.options import (
    Overrides,
    Value,
    emit,
    first_option,
    interval_option,
    json_option,
    open_model,
    override_options,
    plot_option,
)
from dormant.model.values.kinds import Number


@click.command("explain")
@click.argument("model")
@interval_option
@first_option
@click.option(
    "--most",
    type=Value(Number(low=1, high=100_000, whole=True), "count"),
    default=20,
    show_default=True,
    metavar="N",
    help="List this many cut sets.",
)
@plot_option("Draw the leading components.")
@override_options()
@json_option
def command(
    model: str,
    intervals: dict[str, str],
    first: dict[str, str],
    most: int,
    plot: Path | None,
    overrides: Overrides,
    as_json: bool,
) -> None:
    """Give cut sets, importance, and what each test buys."""
    from dormant.studies.explain import explain

    loaded = open_model(model, overrides)
    result = explain(loaded, intervals, most, first)
    if plot:
        from dormant.report.plots.explain import plot_importance
        from dormant.report.plots.figures import save_figure

        save_figure(plot_importance(result).figure, plot)
    emit(result, as_json, loaded)
