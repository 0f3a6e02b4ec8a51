"""`dormant condition`: failure laws and actions from inspectors' ratings."""

from pathlib import Path

import click

from dormant.cli.columns import column_option
from dormant.cli.options import DURATION, FILE, Value, emit, json_option, plot_option
from dormant.model.records import SHAPE


@click.command()
@click.argument("ratings", type=FILE)
@click.option(
    "--shape", type=Value(SHAPE, "number"), help="The Weibull shape, where rows give none (3)."
)
@click.option("--design-life", type=DURATION, help="The design life, where rows give none (50 y).")
@click.option(
    "--next-inspection",
    type=DURATION,
    help="The time from the latest inspection to the next; as last time by default.",
)
@column_option
@plot_option("Draw the curves.")
@json_option
def command(
    ratings: Path,
    shape: float | None,
    design_life: float | None,
    next_inspection: float | None,
    columns: dict[str, str],
    plot: Path | None,
    as_json: bool,
) -> None:
    """Turn inspectors' condition ratings into failure laws and actions.

    RATINGS is a CSV file or workbook with the columns component, index, and either age, or date
    and installed.
    """
    from dormant.studies.condition.study import condition

    result = condition(
        ratings,
        shape=shape,
        design_life=design_life,
        next_inspection=next_inspection,
        columns=columns,
    )
    if plot:
        from dormant.report.plots.condition import condition_figure
        from dormant.report.plots.figures import save_figure

        save_figure(condition_figure(result), plot)
    emit(result, as_json)
