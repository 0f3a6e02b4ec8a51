"""`dormant check`: every fault and warning in a model."""

import click

from dormant.cli.options import Overrides, emit, json_option, open_model, override_options


@click.command("check")
@click.argument("model")
@override_options()
@json_option
def command(model: str, overrides: Overrides, as_json: bool) -> None:
    """Read a model, and list every fault and warning."""
    from dormant.studies.check import check

    loaded = open_model(model, overrides)
    emit(check(loaded), as_json, loaded)
