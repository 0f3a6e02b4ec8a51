"""Floods that are not passed, season by season."""

from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.studies.flood import FloodRisk


def describe(result: FloodRisk) -> list[Block]:
    assert result.model.flood
    section, seasons = result.model.flood, result.seasons
    beyond = sum(season.beyond_capacity for season in seasons.values())

    def chances(*headers: str) -> list[Column]:
        return [Column(header, words.probability, right=True) for header in headers]

    return [
        Heading(f"{result.model.title}: floods"),
        f"The yearly probability of a flood that needs more gates than will open is "
        f"{words.odds(result.yearly)}. That of a flood too large for all the gates together is "
        f"{words.odds(beyond)}; no test helps against that.",
        Table(
            [Column("Season"), *chances("Not passed", "Beyond capacity")],
            [[name, s.not_passed, s.beyond_capacity] for name, s in seasons.items()],
        ),
        Table(
            [
                Column("Season"),
                Column("Gates needed", right=True),
                Column("Flow up to", lambda flow: words.figure(flow, 4), right=True),
                *chances("Yearly probability", "Too few gates: average", "Too few gates: peak"),
            ],
            [
                [
                    name,
                    need.gates,
                    section.flow_passed(need.gates),
                    need.probability,
                    need.average,
                    need.peak,
                ]
                for name, season in seasons.items()
                for need in season.needs
            ],
        ),
        "The reservoir is taken to store nothing, so a flood counts as not passed even if the "
        "gates fall only a little short.",
    ]
