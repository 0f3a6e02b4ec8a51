"""The `dormant` command. Each subcommand is a module here, imported only when it is wanted."""

import atexit
import gc
import io
import logging
import sys
from importlib import import_module
from typing import Any

import click

from dormant.cli.output import guard_output
from dormant.formats.files import is_disk_full
from dormant.model.errors import InputError
from dormant.version import __version__

BAD_INPUT = 2
NO_FEASIBLE_PLAN = 3
INTERRUPTED = 130

_SECTIONS = {
    "planning": ("Find a test plan", "optimize schedule report sweep budget"),
    "assessing": ("Assess a plan", "evaluate explain uncertainty longest flood simulate"),
    "modelling": ("Build a model", "edit check convert schema catalog fit condition"),
    "renewing": ("Decide what to renew", "hazard rank risk"),
}
"""For each folder of commands, its title in the help and its commands."""
_MODULES = {
    name: f"dormant.cli.{folder}.{name}"
    for folder, (_, names) in _SECTIONS.items()
    for name in names.split()
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            from dormant.model.errors import unknown

            ctx.fail(unknown("command", cmd_name, self.list_commands(ctx)))
        return import_module(_MODULES[cmd_name]).command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, names in _SECTIONS.values():
            commands = [(n, self.get_command(ctx, n)) for n in names.split()]
            with formatter.section(title):
                formatter.write_dl(
                    [(f"{n:11}", c.get_short_help_str(68)) for n, c in commands if c]
                )

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(error, err=True)
            ctx.exit(BAD_INPUT)
        except OSError as error:  # from a library's own cache or temporary file
            if not is_disk_full(error):
                raise
            file = error.filename or "a temporary file"
            click.echo(
                f"{file} cannot be written ({error.strerror}). Make room on the disk.", err=True
            )
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="dormant")
def dormant() -> None:
    """Find how often to test standby equipment.

    \b
    Most work needs three commands. Try them on the example dam:
      dormant edit example:dam                   describe the equipment on screen
      dormant optimize example:dam               find the cheapest test plan
      dormant report example:dam --out dam.html  write it up, ready to sign

    A model is a .yaml, .json, .xlsx or Open-PSA .xml file, or example:NAME for one of dam, gate,
    spillway, hoist, valves, kinds and tainter.
    """


def main() -> None:
    # Imports make many objects and no garbage. Searching them took a fifth of a command's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    guard_output()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log = logging.getLogger("dormant")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    try:
        dormant(prog_name="dormant")
    except InputError as error:  # the help or the version could not be written
        click.echo(error, err=True)
        sys.exit(BAD_INPUT)
