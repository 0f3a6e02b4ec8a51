"""`dormant longest`: one test's longest interval that meets a limit."""

from pathlib import Path

import click

from dormant.cli.options import (
    Overrides,
    emit,
    first_option,
    interval_option,
    json_option,
    open_model,
    override_options,
    plot_option,
)


@click.command("longest")
@click.argument("model")
@click.option("--test", required=True, metavar="NAME", help="The test whose interval may change.")
@interval_option
@first_option
@plot_option("Draw unavailability against the interval.")
@override_options()
@json_option
def command(
    model: str,
    test: str,
    intervals: dict[str, str],
    first: dict[str, str],
    plot: Path | None,
    overrides: Overrides,
    as_json: bool,
) -> None:
    """Find one test's longest interval that meets a limit.

    The other tests stay as they are. The limit is --max-average, or the limits, budgets and rules
    in the file.
    """
    from dormant.studies.longest import longest

    loaded = open_model(model, overrides)
    result = longest(loaded, test, intervals=intervals, first=first)
    if plot:
        from dormant.report.plots.figures import save_figure
        from dormant.report.plots.interval import plot_longest

        save_figure(plot_longest(result).figure, plot)
    emit(result, as_json, loaded)
