"""`dormant risk`: risk over pool levels, and what a rehabilitation takes off it."""

from pathlib import Path

import click

from dormant.cli.columns import column_option
from dormant.cli.options import (
    AMOUNT,
    FILE,
    TREE,
    Overrides,
    emit,
    first_option,
    interval_option,
    json_option,
    open_model,
    option_error,
    override_options,
    plot_option,
)
from dormant.cli.renewing.hazard import renew_option


@click.command("risk")
@click.argument("table", type=FILE)
@click.option("--model", metavar="MODEL", help="Take the failure probability from this model.")
@renew_option
@click.option("--cost", type=AMOUNT, metavar="X", help="What the renewals cost, in all.")
@click.option(
    "--alternatives",
    type=FILE,
    help="Compare those in a table with the columns alternative, part, year and cost.",
)
@column_option
@interval_option
@first_option
@override_options(TREE)
@click.option("--curve", type=FILE, metavar="FILE.csv", help="Write each year's risk.")
@plot_option("Draw the risk.")
@json_option
def command(
    table: Path,
    model: str | None,
    renew: dict[str, list[str]],
    cost: float | None,
    alternatives: Path | None,
    columns: dict[str, str],
    intervals: dict[str, str],
    first: dict[str, str],
    overrides: Overrides,
    curve: Path | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Sum risk over pool levels, and weigh rehabilitations.

    TABLE is a CSV file or workbook with the columns pool, probability, failure_probability and
    damage.
    """
    from dormant.formats.files import file_error, spare_inputs, write_file
    from dormant.studies.risk.study import risk

    for name, value in (vars(overrides) | {"curve": curve}).items():
        if value and not model:
            raise option_error(f"--{name.replace('_', '-')}", "this needs a model. Add --model.")
    if curve and curve.suffix.lower() != ".csv":
        raise file_error(curve, "the curve is written as CSV. Give a name that ends in .csv.")
    opened = open_model(model, overrides) if model else None
    result = risk(
        table,
        opened,
        intervals,
        renew=renew,
        cost=cost,
        alternatives=alternatives,
        first=first,
        columns=columns,
    )
    if curve and opened:
        from dormant.report.views.renewing.risk import yearly_table
        from dormant.report.writers.markup import to_csv

        spare_inputs(curve, [table, *filter(None, [alternatives]), *opened.source.files])
        write_file(curve, to_csv(yearly_table(result)))
    if plot:
        from dormant.report.plots.figures import save_figure
        from dormant.report.plots.risk import plot_risk

        save_figure(plot_risk(result).figure, plot)
    emit(result, as_json, opened)
