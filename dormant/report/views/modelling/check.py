"""What a sound model holds."""

from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.model.planning.dates import date_of
from dormant.model.planning.plan import full_plan
from dormant.model.records import Test
from dormant.report import plan_words, words
from dormant.report.blocks import Block, Column, Table
from dormant.studies.check import Check


def describe(result: Check) -> list[Block]:
    model = result.model
    blocks: list[Block] = [
        f"{model.title} is a valid model: {words.count(result.components, 'component')} and "
        f"{words.count(result.events, 'event')} under {result.top}, "
        f"for {words.duration(model.service_life)}."
    ]
    blocks += filter(None, [model.description])
    if model.start:
        end = words.day(date_of(model.start, model.service_life))
        past = f" The equipment was built in {model.built.year}." if model.built else ""
        blocks.append(f"The service life runs from {words.day(model.start)} to {end}.{past}")
    if model.tests:
        blocks.append(_tests(model))
    if result.unused:
        blocks.append(f"Not under the top, and so not counted: {listed(result.unused)}.")
    return blocks


def _tests(model: Model) -> Table:
    plan, tests = full_plan(model), model.tests.values()
    cells = {
        "Test": list(model.tests),
        "Cost": [words.money(test.cost, model.currency) for test in tests],
        "Today": [plan_words.how_often(model, plan, name) for name in model.tests],
        "Searched": [_allowed(test) for test in tests],
        "Months": [plan_words.month_list(test.months or ()) for test in tests],
        "Rule": [words.duration(test.required.every) if test.required else "" for test in tests],
    }
    used = {header: column for header, column in cells.items() if any(column)}
    columns = [Column(header, right=header == "Cost") for header in used]
    return Table(columns, list(zip(*used.values(), strict=True)))


def _allowed(test: Test) -> str:
    joint = " to " if test.search else ", "
    return joint.join(map(words.duration, test.search or test.choices or ())) or "no"
