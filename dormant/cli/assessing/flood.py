"""`dormant flood`: the yearly chance of a flood that is not passed."""

from dataclasses import replace

import click

from dormant.cli.options import (
    Overrides,
    emit,
    first_option,
    interval_option,
    json_option,
    override_options,
    warn_all,
)
from dormant.formats.load import read_model
from dormant.model.checks.cautions import cautions


@click.command("flood")
@click.argument("model")
@interval_option
@first_option
@override_options(["service_life"])
@json_option
def command(
    model: str,
    intervals: dict[str, str],
    first: dict[str, str],
    overrides: Overrides,
    as_json: bool,
) -> None:
    """Give the yearly chance of a flood that is not passed."""
    from dormant.studies.flood import flood

    loaded = overrides.apply(read_model(model))
    if loaded.flood:
        loaded = replace(loaded, top=loaded.flood.gates)
        objective = replace(loaded.objective, measure="flood", demands=None)
        warn_all(cautions(replace(loaded, objective=objective)))
    emit(flood(loaded, intervals, first), as_json, loaded)
