"""Which inputs drive the doubt, and what it is worth to know them."""

from dormant.report import words
from dormant.report.advice import RISKS
from dormant.report.blocks import Column, Table
from dormant.report.views.assessing.doubt_words import (
    a_year,
    current_name,
    limits_on_risk,
    rounded,
)
from dormant.studies.uncertainty.drivers import Driver
from dormant.studies.uncertainty.results import Uncertainty

DRIVERS_SHOWN = 10
_NEGLIGIBLE = 1e-4  # of the total


def driven(result: Uncertainty) -> str:
    """The figure whose variance the drivers share."""
    return RISKS.get(result.drivers_of, "the total cost")


def driver_name(driver: Driver) -> str:
    """A family's name comes with how many components it has."""
    size = len(driver.components)
    return f"{driver.input} ({size} components)" if size > 1 else driver.input


def _is_worth_knowing(result: Uncertainty, amount: float) -> bool:
    return bool(result.how_chosen) and amount > _NEGLIGIBLE * result.current.total.mean


def what_to_learn(result: Uncertainty) -> str:
    leading = result.drivers[0]
    if not leading.share:
        return "No single input explains the doubt."
    text = (
        f"The input that matters most is {driver_name(leading)}: it accounts for "
        f"{words.percent(leading.share)} of the variance of {driven(result)} under "
        f"{current_name(result)}."
    )
    if len(result.drivers) == 1:
        text = f"The only input in doubt is {driver_name(leading)}."
    if not result.how_chosen:
        return text
    if _is_worth_knowing(result, result.value_of_information):
        best = max(result.drivers, key=lambda driver: driver.worth)
        text += (
            " If every rate were known exactly, choosing the cheapest plan for those rates would "
            f"save {rounded(result, result.value_of_information, 2)} on average over the service "
            "life. That is the value of information."
        )
        if _is_worth_knowing(result, best.worth) and len(result.drivers) > 1:
            text += f" Knowing {best.input} alone is worth {rounded(result, best.worth, 2)}."
    else:
        text += " Knowing the rates exactly would hardly change which plan is the cheapest."
    if limits_on_risk(result.current):
        text += " That weighs cost alone, and not whether each plan would then keep the limits."
        robust, advised = result.robust, result.advised
        if robust and advised and advised.chance_feasible < result.confidence:
            extra = a_year(result, robust.total.mean - advised.total.mean)
            text += (
                f" The {extra} that confidence in the limits costs is a margin for the doubt, "
                "which better knowledge would narrow."
            ) * (robust.total.mean > advised.total.mean)
    return text


def drivers_table(result: Uncertainty) -> Table | None:
    if len(result.drivers) < 2 or not result.drivers[0].share:
        return None
    shown, rest = result.drivers[:DRIVERS_SHOWN], result.drivers[DRIVERS_SHOWN:]
    columns = [Column("Input"), Column("Share of the variance", "{:.1%}".format, right=True)]
    rows: list[list[object]] = [
        [
            driver_name(x),
            x.share,
            x.worth if _is_worth_knowing(result, x.worth) else "next to nothing",
        ]
        for x in shown
    ]
    if rest:
        rows.append([words.count(len(rest), "other input"), sum(x.share for x in rest), None])
    if (together := 1 - sum(driver.share for driver in result.drivers)) > 0.005:
        rows.append(["inputs acting together", together, None])
    if _is_worth_knowing(result, result.value_of_information):
        columns.append(Column("Worth of knowing it", lambda x: rounded(result, x, 2), right=True))
    return Table(columns, [row[: len(columns)] for row in rows])
