from pathlib import Path

import click

from dormant.cli.options import FILE, Value, emit, json_option, plot_option
from dormant.model.records import SHAPE
from dormant.model.values.kinds import Number


@click.command()
@click.argument("records", type=FILE)
@click.option("--shape", type=Value(SHAPE, "number"), help="Also fit by Weibayes, with this shape.")
@click.option(
    "--confidence",
    type=Value(Number(low=0.5, high=0.9999), "share"),
    default="90%",
    show_default=True,
    help="The confidence of the two-sided bounds.",
)
@click.option("--component", metavar="NAME", help="Fit this component only.")
@plot_option("Draw the probability plot.")
@json_option
def command(
    records: Path,
    shape: float | None,
    confidence: float,
    component: str | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Fit failure laws to your own failure records.

    RECORDS is a CSV file or workbook with the columns age and failed, and optionally component,
    count and last_ok. For counts of failures, its columns are period and failures.
    """
    from dormant.studies.fit.study import fit

    result = fit(records, shape=shape, confidence=confidence, component=component)
    if plot:
        from dormant.report.plots.figures import save_figure
        from dormant.report.plots.fit import plot_fit

        save_figure(plot_fit(result).figure, plot)
    emit(result, as_json)
