"""`--column NAME=HEADER`, for the commands that read a user's table."""

from collections.abc import Iterable

import click


def _parse(ctx: click.Context, param: click.Parameter, given: Iterable[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in given:
        name, _, header = (part.strip() for part in item.partition("="))  # a header may hold "="
        if not name or not header:
            message = f'"{item}" is incomplete. Write our name, then your header: count=Units.'
            raise click.BadParameter(message)
        if name in found:
            raise click.BadParameter(f'"{name}" is given twice. Keep one.')
        found[name] = header
    return found


column_option = click.option(
    "--column",
    "columns",
    metavar="NAME=HEADER",
    multiple=True,
    callback=_parse,
    help='Read your column HEADER as NAME, which may give its unit: "age (h)=Runtime". Repeatable.',
)
