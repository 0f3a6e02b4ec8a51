"""`dormant catalog`: a search of the published failure laws."""

import click

from dormant.cli.options import emit, json_option


@click.command()
@click.argument("words", nargs=-1)
@json_option
def command(words: tuple[str, ...], as_json: bool) -> None:
    """Search the published failure laws that a model can name.

    With no WORDS, list them all. Example: dormant catalog wire rope
    """
    from dormant.studies.catalog import catalog

    emit(catalog(" ".join(words)), as_json)
