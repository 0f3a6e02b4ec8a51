"""`dormant rank`: components in order of criticality."""

from pathlib import Path

import click

from dormant.cli.columns import column_option
from dormant.cli.options import (
    DURATION,
    FILE,
    TREE,
    Overrides,
    emit,
    first_option,
    interval_option,
    json_option,
    open_model,
    override_options,
    plot_option,
)


@click.command("rank")
@click.argument("model")
@click.option(
    "--modes",
    type=FILE,
    help="A .csv or .xlsx table with the column component, and any of mode, rate, alpha, beta, "
    "time, class, share and screen.",
)
@click.option(
    "--mission", type=DURATION, help="The time to rank over: the table's, or the service life."
)
@column_option
@interval_option
@first_option
@override_options(TREE)
@plot_option("Draw the ranking.")
@json_option
def command(
    model: str,
    modes: Path | None,
    mission: float | None,
    columns: dict[str, str],
    intervals: dict[str, str],
    first: dict[str, str],
    overrides: Overrides,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Rank components by criticality, and list the critical items.

    Gives the criticality index and the mission criticality of USACE report ERDC TR-05-3, beside
    each component's exact importance. Classes that the table does not give come from the cut sets.
    """
    from dormant.studies.rank import rank

    loaded = open_model(model, overrides)
    result = rank(loaded, modes, intervals, mission=mission, first=first, columns=columns)
    if plot:
        from dormant.report.plots.figures import save_figure
        from dormant.report.plots.rank import plot_rank

        save_figure(plot_rank(result).figure, plot)
    emit(result, as_json, loaded)
