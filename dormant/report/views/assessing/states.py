"""A component's states over time."""

from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.studies.states import States


def describe(result: States) -> list[Block]:
    count = result.probabilities.shape[1]
    headers = [*(f"State {state}" for state in range(1, count)), "Failed"]
    columns = [Column("Year", words.figure, right=True)]
    columns += [Column(header, words.probability, right=True) for header in headers]
    rows = [[time, *row] for time, row in zip(result.times, result.probabilities, strict=True)]
    return [Table(columns, rows, f"States of {result.component}")]
