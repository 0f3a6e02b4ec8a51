"""The view of a simulation."""

import math
from functools import partial

from dormant.model.checks.cautions import listed
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.words import count, money, probability
from dormant.studies.simulate import Estimate, Simulation

_LABELS = {
    "average": "average",
    "worst_year": "worst year",
    "peak": "peak",
    "yearly": "floods not passed a year",
    "tests": "cost of tests",
    "upkeep": "upkeep",
    "failure": "cost of failure",
}
_MONEY = ("cost of tests", "upkeep", "cost of failure")
_HEADERS = ("Exact", "Simulated", "95% from", "to")


def describe(result: Simulation) -> list[Block]:
    shown = {
        label: found
        for key, label in _LABELS.items()
        if (found := getattr(result, key)) and (key != "upkeep" or found.exact or found.estimate)
    }

    def cells(label: str, found: Estimate) -> list[str]:
        show = partial(money, currency=result.model.currency) if label in _MONEY else probability
        numbers = (found.exact, found.estimate, found.low, found.high)
        return ["no bound" if math.isinf(x) else show(x) for x in numbers]

    columns = [Column("Figure"), *(Column(h, right=True) for h in _HEADERS), Column("Exact is")]
    rows = [[name.capitalize(), *cells(name, x), _verdict(x)] for name, x in shown.items()]
    heading = Heading(f"{result.model.title}: {count(result.runs, 'run')} of {result.model.top}")
    blocks: list[Block] = [heading, _summary(result, shown), Table(columns, rows)]
    if discount := result.model.objective.discount:
        blocks.append(
            f"Costs are for the whole service life, discounted at {100 * discount:g}% a year."
        )
    if any(_verdict(found) == "just outside" for found in shown.values()):
        blocks.append("One correct figure in twenty falls just outside its 95% interval by chance.")
    return blocks


def _verdict(found: Estimate) -> str:
    if not found.agrees:
        return "FAR OUTSIDE"
    if found.too_rare:
        return "too rare to check"
    is_inside = found.low <= found.exact <= found.high or found.low == found.high
    return "inside" if is_inside else "just outside"


def _summary(result: Simulation, shown: dict[str, Estimate]) -> str:
    if differing := [label for label, found in shown.items() if not found.agrees]:
        return (
            f"The simulation DISAGREES with the exact {listed(differing)}, by more than chance "
            "explains. Try another --seed. If it persists, do not rely on either figure, and "
            "report the model."
        )
    rare = [label for label, found in shown.items() if found.too_rare]
    checked = [label for label in shown if label not in rare]
    text = f"The simulation agrees with the exact {listed(checked)}. " if checked else ""
    if rare:
        needed = max(10 * result.runs, 100 / result.peak.exact if result.peak.exact else 0)
        cure = (
            f"--runs 1e{math.ceil(math.log10(needed))}" if needed <= 1e8 else "a longer --interval"
        )
        text += (
            f"The event is too rare for {count(result.runs, 'run')} to check the {listed(rare)}. "
            f"Try {cure}, or check the events under it with --top."
        )
    return text.strip()
