"""The view of any result: `describe` in the file of `report` that is named as the result's own."""

from importlib import import_module

from dormant.model.result import Result
from dormant.report.table import Block


def view(result: Result) -> list[Block]:
    topic = type(result).__module__.rpartition(".")[2]
    return import_module(f"dormant.report.{topic}").describe(result)
