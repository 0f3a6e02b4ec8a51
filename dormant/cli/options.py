"""Options that mean the same in every command, and the one way to print a result."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from dormant.formats.files import picture_kind
from dormant.formats.load import read_model
from dormant.model.checks.cautions import cautions
from dormant.model.errors import Fault, InputError, KeyPath
from dormant.model.model import FORMAT, Model
from dormant.model.result import Result, jsonable
from dormant.model.values.kinds import Duration, Kind, Number, Reading
from dormant.model.values.planning_kinds import Time
from dormant.version import __version__

Command = Callable[..., Any]


class Value(click.ParamType):
    """An option that is read as the same kind of value is in a model file."""

    def __init__(self, kind: Kind, name: str) -> None:
        self.kind, self.name = kind, name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.kind.read(value, (), Reading(bare=True))
        except InputError as error:
            self.fail(str(error), param, ctx)


DURATION = Value(Duration(), "duration")
TIME = Value(Time(), "time")
AMOUNT = Value(Number(), "number")
LIMIT = Value(Number(above=True, high=1), "probability")
FILE = click.Path(dir_okay=False, path_type=Path, readable=False)


def pairs(form: str) -> Command:
    """The callback that turns a repeated ``NAME=VALUE`` option into a mapping."""

    def parse(ctx: click.Context, param: click.Parameter, given: Iterable[str]) -> dict[str, str]:
        found: dict[str, str] = {}
        for item in given:
            name, _, value = (part.strip() for part in item.rpartition("="))
            if not name or not value:
                raise click.BadParameter(f'"{item}" is incomplete. Write {form}.')
            if name in found:
                raise click.BadParameter(f'"{name}" is given twice. Keep one.')
            found[name] = value
        return found

    return parse


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
interval_option = click.option(
    "--interval",
    "intervals",
    metavar="TEST=DURATION",
    multiple=True,
    callback=pairs("TEST=DURATION, as in stoplog=18mo"),
    help="Use this interval for a test, or never, in place of the file's. Repeatable.",
)
first_option = click.option(
    "--first",
    metavar="TEST=TIME",
    multiple=True,
    callback=pairs("TEST=TIME, as in lift=2027-04 or lift=6mo"),
    help="Say when a test is first due, as a date or a duration. Repeatable.",
)
seed_option = click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="The random seed (0)."
)
jobs_option = click.option("--jobs", type=int, metavar="N", help="Cores to use; all by default.")


def plot_option(text: str) -> Callable[[Command], Command]:
    """`--plot`, with this help. A name that cannot be used is refused before any work is done."""

    def check(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
        if path:
            picture_kind(path)
        return path

    return click.option("--plot", type=FILE, metavar="FILE.png", callback=check, help=text)


@dataclass(frozen=True)
class Overrides:
    """What the command line puts in place of a model file's own values."""

    top: str | None = None
    service_life: float | None = None
    failure_cost: float | None = None
    max_average: float | None = None

    def apply(self, model: Model) -> Model:
        changes = {key: value for key, value in vars(self).items() if value is not None}
        if not changes:
            return model
        terms = {key: changes.pop(key) for key in ("failure_cost", "max_average") if key in changes}
        flags: dict[KeyPath, str] = {
            (key,): f"{model.source.name}: --{key.replace('_', '-')}" for key in changes
        }
        source = replace(model.source, places={**model.source.places, **flags})
        return replace(model, **changes, objective=replace(model.objective, **terms), source=source)


_OVERRIDES = {
    "top": (click.STRING, "NAME", "Assess this event or component, in place of the top."),
    "service_life": (DURATION, "DURATION", "Use this service life."),
    "failure_cost": (AMOUNT, "X", "Use this cost of failure."),
    "max_average": (LIMIT, "X", "Use this limit on average unavailability."),
}
TREE = ("top", "service_life")
"""The overrides for a command that has no use for money or limits."""


def override_options(names: Iterable[str] = tuple(_OVERRIDES)) -> Callable[[Command], Command]:
    """Add these overrides to a command, which gets them as its argument `overrides`."""

    def decorate(function: Command) -> Command:
        @wraps(function)
        def command(**given: Any) -> Any:
            overrides = Overrides(**{name: given.pop(name) for name in names})
            return function(overrides=overrides, **given)

        for name in reversed(list(names)):
            kind, metavar, text = _OVERRIDES[name]
            flag = f"--{name.replace('_', '-')}"
            command = click.option(flag, type=kind, metavar=metavar, help=text)(command)
        return command

    return decorate


def open_model(source: str, overrides: Overrides) -> Model:
    """Load a model, apply the overrides, and print its warnings."""
    model = overrides.apply(read_model(source, top=overrides.top))
    warn_all(cautions(model))
    return model


def warn_all(messages: Iterable[str]) -> None:
    for message in messages:
        click.echo(f"warning: {message}", err=True)


def option_error(flag: str, message: str) -> InputError:
    return InputError(Fault(message, place=flag))


def provenance(settings: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The head of every JSON object: format, version, and the command's arguments and seed."""
    given = {**click.get_current_context().params, **(settings or {})}
    given = {k: str(v) if isinstance(v, Path) else v for k, v in given.items() if k != "as_json"}
    seed = {"seed": given.get("seed")}
    return {"format": FORMAT, "version": __version__, "settings": jsonable(given), **seed}


def emit(result: Result, as_json: bool, model: Model | None = None) -> None:
    """Print a result, as text or JSON. With `model`, the settings show the values in force."""
    if as_json:
        settings = {"top": model.top, "service_life": model.service_life} if model else {}
        click.echo(json.dumps(provenance(settings) | result.to_dict(), indent=2, default=str))
        return
    from dormant.report.views.dispatch import view
    from dormant.report.writers.terminal import show

    show(view(result))
