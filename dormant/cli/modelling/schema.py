"""`dormant schema`: the JSON Schema of the model file."""

import json
from pathlib import Path

import click

from dormant.cli.options import FILE
from dormant.formats.files import write_file
from dormant.model.model import json_schema


@click.command("schema")
@click.option("--out", type=FILE, metavar="FILE.json", help="Write it to this file.")
def command(out: Path | None) -> None:
    """Print the model file's JSON Schema, for editors."""
    text = json.dumps(json_schema(), indent=2)
    if out:
        write_file(out, text + "\n")
    else:
        click.echo(text)
