"""What a sound model holds."""

from dormant.model.checks.cautions import listed
from dormant.model.records import Test
from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.studies.check import Check


def describe(result: Check) -> list[Block]:
    model = result.model
    blocks: list[Block] = [
        f"{model.title} is a valid model: {words.count(result.components, 'component')} and "
        f"{words.count(result.events, 'event')} under {result.top}, "
        f"for {words.duration(model.service_life)}."
    ]
    if model.tests:
        columns = [
            Column("Test"),
            Column("Cost", lambda cost: words.money(cost, model.currency), right=True),
            Column("Today", words.duration, right=True),
            Column("Searched"),
        ]
        rows = [[name, t.cost, t.interval, _allowed(t)] for name, t in model.tests.items()]
        blocks.append(Table(columns, rows))
    if result.unused:
        blocks.append(f"Not under the top, and so not counted: {listed(result.unused)}.")
    return blocks


def _allowed(test: Test) -> str:
    joint = " to " if test.search else ", "
    return joint.join(map(words.duration, test.search or test.choices or ())) or "no"
