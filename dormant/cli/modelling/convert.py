"""`dormant convert`: a model from one format to another."""

import os
from pathlib import Path

import click

from dormant.cli.options import FILE, Overrides, override_options, warn_all
from dormant.formats.files import file_error, read_bytes, spare_inputs
from dormant.formats.load import read_model
from dormant.report.words import count


@click.command("convert")
@click.argument("sources", metavar="MODEL...", nargs=-1, required=True)
@click.argument("out", type=FILE)
@override_options()
def command(sources: tuple[str, ...], out: Path, overrides: Overrides) -> None:
    """Write a model as .yaml, .json, .xlsx or Open-PSA .xml.

    OUT's extension chooses the format. Several Open-PSA files are joined into one model.

    \b
    For a workbook to start from:  dormant convert example:gate gate.xlsx
    """
    from dormant.formats.save import save

    if replaces := os.path.exists(out):
        _protect_inputs(sources, out)
    model = overrides.apply(read_model(*sources, top=overrides.top))
    spare_inputs(out, model.source.files)
    save(model, out)
    warn_all([*model.source.notes, *model.source.left_out])
    sizes = ((model.components, "component"), (model.events, "event"), (model.tests, "test"))
    held = ", ".join(count(len(entries), noun) for entries, noun in sizes)
    click.echo(f"{'Replaced' if replaces else 'Wrote'} {out} from a model of {held}.")


def _protect_inputs(sources: tuple[str, ...], out: Path) -> None:
    """Refuse to write over an input, or over the last of several whose OUT was forgotten."""
    from dormant.formats.openpsa.elements import OUR_ATTRIBUTE

    spare_inputs(out, sources)
    is_all_xml = all(Path(name).suffix.lower() == ".xml" for name in (*sources, out.name))
    if is_all_xml and f'name="{OUR_ATTRIBUTE}"'.encode() not in read_bytes(out):
        message = "this exists, and may be meant as an input. Add a new file's name, or delete it."
        raise file_error(out, message)
