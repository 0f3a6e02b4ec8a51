"""The view of a hazard study."""

import math

from dormant.model.checks.cautions import listed
from dormant.model.tree import under
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.plan_words import at_time
from dormant.report.views.renewing.scope import keys_not_used, planned_renewals
from dormant.report.words import count, day, duration, figure, probability
from dormant.studies.hazard import Hazard, HazardCurve

_GOOD_FIT = 0.98
_MISFIT = 1.5


def describe(result: Hazard) -> list[Block]:
    blocks: list[Block] = [Heading(f"{result.model.title}: first failure of {result.model.top}")]
    blocks += [_summary(result, label, curve) for label, curve in result.cases.items()]
    if result.renewals:
        blocks.append(f"Made new: {_renewals(result)}.")
    if planned := planned_renewals(result.model, result.plan):
        blocks.append(f"The figures include the model's own renewals: {'; '.join(planned)}.")
    blocks += [_method(result), *_cautions(result), *keys_not_used(result.model)]
    return blocks + [_yearly(result, label, curve) for label, curve in result.cases.items()]


def _time(result: Hazard, years: float) -> str:
    """``year 12``; or with a start, ``the end of 2038`` or a date."""
    date = result.model.date_of(float(years))
    if not date:
        return f"year {years:g}"
    return f"the end of {date.year - 1}" if date.month == date.day == 1 else day(date)


def _summary(result: Hazard, label: str, curve: HazardCurve) -> str:
    likely = result.years[curve.probability >= 0.5]
    end = f"{probability(curve.probability[-1])} by {_time(result, result.years[-1])}"
    if curve.method != "exact":  # or chance would pass for the effect of a renewal
        end += f" (95% interval {probability(curve.low[-1])} to {probability(curve.high[-1])})"
    half = f"passes one half by {_time(result, likely[0])}, and " if len(likely) else ""
    text = f"{label}, the probability of a first failure {half}is {end}. "
    if curve.scale and curve.shape and curve.r_squared is not None:
        text += (
            f"The fitted Weibull law has scale {figure(curve.scale, 4)} y and shape "
            f"{figure(curve.shape, 4)}, with R squared {curve.r_squared:.4f}"
        )
        first, last = curve.fitted_years[[0, -1]]
        is_all = len(curve.fitted_years) == len(result.years)
        text += ". " if is_all else f" over years {first:g} to {last:g}. "
    else:
        text += (
            "No Weibull law can be fitted: that takes two years with a known, rising probability. "
        )
    return text.strip()


def _method(result: Hazard) -> str:
    simulated = [curve for curve in result.cases.values() if curve.method != "exact"]
    if not simulated:
        return "The probabilities are exact."
    restored = simulated[-1].restored
    why = f"{listed(restored, 4)} may be repaired or renewed before the system fails"
    which = "The probabilities are"
    if result.method == "exact":
        which = "As it is, the probabilities are exact. Renewed, they are"
    return (
        f"{which} simulated, in {count(result.runs, 'run')}, because "
        f"{why if restored else 'the tree has a not or an xor'}."
    )


def _renewals(result: Hazard) -> str:
    together: dict[tuple[float, ...], list[str]] = {}
    for name, years in result.renewals.items():
        together.setdefault(years, []).append(name)
    return "; ".join(
        f"{listed(names)} {_times(result, years)}" for years, names in together.items()
    )


def _times(result: Hazard, years: tuple[float, ...]) -> str:
    if result.model.start:
        return listed([at_time(result.model, year) for year in years])
    return f"at {listed([duration(year) if year else 'the start' for year in years])}"


def _cautions(result: Hazard) -> list[str]:
    found = []
    for label, curve in result.cases.items():
        rough = (curve.high - curve.low > curve.probability) & (curve.probability < 0.5)
        if rough.any():
            found.append(
                f"{label}, failure is too rare for {result.runs:,} runs up to "
                f"{_time(result, result.years[rough][-1])}. Go by the interval there, or give "
                "more --runs."
            )
        if curve.hazard is not None and curve.r_squared is not None:
            late = (result.years >= 0.8 * curve.fitted_years[-1]) & (
                result.years <= curve.fitted_years[-1]
            )
            own, fitted = curve.rate[late].mean(), curve.hazard[late].mean()
            if curve.r_squared < _GOOD_FIT or max(own, fitted) > _MISFIT * min(own, fitted):
                found.append(
                    f"{label}, one Weibull law describes the system poorly: in the last fifth of "
                    f"the fitted years its hazard is {figure(fitted)} a year, and the system's own "
                    f"is {figure(own)}. Prefer the system's own."
                )
    model = result.model
    parts = {
        n: model.components[n] for n in under(model.events, model.top) if n in model.components
    }
    if flawed := [name for name, c in parts.items() if c.probability or c.start_failure]:
        found.append(
            f"The chance of failure on demand of {listed(flawed)} counts once, at the start."
        )
    if model.built and model.start:
        found.append(
            "A failure that past tests missed is still there at the start, and counts in the "
            "probability but not in the system's own hazard. The fitted law counts its years from "
            f"{day(model.start)}."
        )
    if (flawed or model.built) and result.shape and result.shape < 1:
        found.append(
            "Failures that are there at the start pull the fitted shape down, so a shape below 1 "
            "does not show that the system improves with age. Go by the system's own hazard."
        )
    if any(c.outage for c in parts.values()):
        found.append("Outages for tests are planned, and are left out.")
    return found


def _yearly(result: Hazard, label: str, curve: HazardCurve) -> Table:
    shown = {"Failed by then": curve.probability}
    if curve.method != "exact":
        shown |= {"95% from": curve.low, "to": curve.high}
    shown["Own hazard /y"] = curve.rate
    if curve.hazard is not None:
        shown["Fitted hazard /y"] = curve.hazard
    columns = [Column(header, probability, right=True) for header in shown]
    rows = [
        [None if math.isnan(x) else float(x) for x in row]
        for row in zip(result.years, *shown.values(), strict=True)
    ]
    year = Column("Year", "{:g}".format, right=True)
    if result.dates:
        year = Column("By", lambda years: _time(result, years).removeprefix("the "))
    return Table([year, *columns], rows, label)
