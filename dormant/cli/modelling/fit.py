"""`dormant fit`: failure laws from an owner's records."""

from datetime import date
from pathlib import Path

import click

from dormant.cli.columns import column_option
from dormant.cli.options import FILE, Value, emit, json_option, plot_option
from dormant.model.records import ERROR_FACTOR, SHAPE
from dormant.model.values.kinds import Number
from dormant.model.values.planning_kinds import CalendarDate

_DATE = Value(CalendarDate(), "date")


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
@click.option("--since", type=_DATE, help="The day on which the log begins, as in 2005-01-01.")
@click.option("--until", type=_DATE, help="The day on which it ends, for survivors with no date.")
@click.option("--prior", metavar="MODEL", help="Update this model's failure laws by the records.")
@click.option(
    "--error-factor",
    type=Value(ERROR_FACTOR, "number"),
    help="With --prior, the doubt on each component that gives no error factor.",
)
@column_option
@plot_option("Draw the probability plot; with --prior, the doubt before and after.")
@json_option
def command(
    records: Path,
    shape: float | None,
    confidence: float,
    component: str | None,
    since: date | None,
    until: date | None,
    prior: str | None,
    error_factor: float | None,
    columns: dict[str, str],
    plot: Path | None,
    as_json: bool,
) -> None:
    """Fit failure laws to your own failure records.

    RECORDS is a CSV file or workbook with the columns failed and age, or failed, installed and
    date. It may add component, count, last_ok, and entry: the age or date at which the log began.
    For counts, its columns are failures and period, year or (with --prior) tests.
    """
    from dormant.studies.fit.study import fit

    result = fit(
        records,
        shape=shape,
        confidence=confidence,
        component=component,
        prior=prior,
        error_factor=error_factor,
        since=since,
        until=until,
        columns=columns,
    )
    if plot:
        from dormant.report.plots.figures import save_figure
        from dormant.report.plots.fit import plot_fit, plot_posterior

        save_figure((plot_posterior if prior else plot_fit)(result).figure, plot)
    emit(result, as_json)
