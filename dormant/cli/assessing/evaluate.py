"""`dormant evaluate`: one plan's unavailability and cost."""

from datetime import date
from pathlib import Path

import click

from dormant.cli.options import (
    FILE,
    TIME,
    Overrides,
    emit,
    first_option,
    interval_option,
    json_option,
    open_model,
    override_options,
)


@click.command("evaluate")
@click.argument("model")
@interval_option
@first_option
@click.option("--at", type=TIME, help="Also give the unavailability just before this time or date.")
@click.option("--curve", type=FILE, metavar="FILE.csv", help="Write unavailability over time.")
@override_options()
@json_option
def command(
    model: str,
    intervals: dict[str, str],
    first: dict[str, str],
    at: float | date | None,
    curve: Path | None,
    overrides: Overrides,
    as_json: bool,
) -> None:
    """Give one plan's unavailability and cost."""
    from dormant.availability.curves import curves
    from dormant.formats.files import file_error, spare_inputs, write_file
    from dormant.report.blocks import Column, Table
    from dormant.report.writers.markup import to_csv
    from dormant.studies.evaluate import evaluate

    if curve and curve.suffix.lower() != ".csv":
        raise file_error(curve, "the curve is written as CSV. Give a name that ends in .csv.")
    loaded = open_model(model, overrides)
    result = evaluate(loaded, intervals, at, first)
    if curve:
        spare_inputs(curve, loaded.source.files)
        top = curves(loaded, result.plan)[loaded.top]
        rows = list(map(list, zip(top.times.tolist(), top.values.tolist(), strict=True)))
        headers = ["years", "unavailability"]
        if loaded.start:
            headers.append("date")
            rows = [[*row, str(loaded.date_of(row[0]))] for row in rows]
        write_file(curve, to_csv(Table(list(map(Column, headers)), rows)))
    emit(result, as_json, loaded)
