"""Plots of a plan, or of an optimum's recommendation beside today's plan."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.ticker import FuncFormatter, MaxNLocator

from dormant.availability.curves import curves
from dormant.report import words
from dormant.report.plan_words import label as readable
from dormant.report.plots.figures import COLOURS, LIMIT, RECOMMENDED, TODAY, axes, literal
from dormant.report.plots.styles import YEARS, legend, money_axis, name_rows
from dormant.report.plots.yearly import plan_colours
from dormant.report.plots.years import year_axis
from dormant.studies.flood import FloodRisk
from dormant.studies.optimize.study import Optimum
from dormant.studies.report.contents import ReportContents, Subject, compared, recommended
from dormant.studies.rounds import rounds
from dormant.studies.states import States

_LIMITS = {"max_average": "average", "max_worst_year": "worst year", "max_peak": "peak"}
CALENDAR_ROWS, _MOST_MARKS = 30, 250  # a row with more rounds is drawn as a band
_SPREAD = 40  # the ratio of highest peak to lowest average beyond which the scale is logarithmic


def plot_unavailability(result: Subject | ReportContents, ax: Axes | None = None) -> Axes:
    """The top's unavailability over the life, with its average and the limits.

    Parameters
    ----------
    result : Assessment, Optimum or Schedule
        From `evaluate`, `optimize` or `schedule`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.evaluate(dormant.load("example:valves"))
    >>> plot_unavailability(result).figure.savefig("unavailability.svg")
    """
    ax, plans, chosen = axes(ax), compared(result), recommended(result)
    model = chosen.model
    origin = year_axis(ax, model)
    for (label, plan), colour in zip(plans.items(), plan_colours(plans), strict=True):
        curve = curves(model, plan.plan)[model.top]
        ax.plot(origin + curve.times, curve.values, color=colour, linewidth=1, label=label)
        average = f"its average, {words.probability(plan.average)}"
        dark = tuple(0.55 * part for part in to_rgb(colour))
        ax.axhline(plan.average, color=dark, linewidth=1, linestyle=(0, (5, 3)), label=average)
    limits = {_LIMITS[name]: x for name, x in chosen.terms.limits.items() if name in _LIMITS}
    for (name, limit), style in zip(limits.items(), ("-", "-.", ":"), strict=False):
        label = f"limit on the {name}, {limit:g}"
        ax.axhline(limit, color=LIMIT, linewidth=1.2, linestyle=style, label=label)
    lowest = min(*(plan.average for plan in plans.values()), *limits.values(), 1)
    highest = max(*(plan.peak for plan in plans.values()), *limits.values(), 0)
    if 0 < _SPREAD * lowest < highest:
        ax.set(yscale="log", ylim=(lowest / 30, highest * 1.5), ylabel="Unavailability (log scale)")
    else:
        ax.set(ylim=(0, 1.05 * highest or 1), ylabel="Unavailability")
    ax.set_xlim(origin, origin + model.service_life)
    legend(ax, columns=-(-(2 * len(plans) + len(limits)) // 2))
    return ax


def plot_calendar(result: Subject | ReportContents, ax: Axes | None = None) -> Axes:
    """A mark for every round of every test, over the service life.

    Parameters
    ----------
    result : Assessment, Optimum or Schedule
        From `evaluate`, `optimize` or `schedule`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.evaluate(dormant.load("example:valves"))
    >>> plot_calendar(result).figure.savefig("calendar.svg")
    """
    plan = recommended(result)
    rows = list(rounds(plan.model, plan.plan).items())[:CALENDAR_ROWS]
    ax = axes(ax, (7.0, 0.8 + 0.3 * len(rows)))
    origin, life = year_axis(ax, plan.model), plan.model.service_life
    for row, (_, times) in enumerate(rows):
        if len(times) > _MOST_MARKS:
            ax.barh(row, np.ptp(times), 0.5, origin + times[0], color=RECOMMENDED, alpha=0.45)
        elif len(times):
            width = 2.4 if len(times) < 30 else 1.4 if len(times) < 110 else 0.7
            marks = ax.vlines(origin + times, row - 0.25, row + 0.25, RECOMMENDED, linewidth=width)
            marks.set(clip_on=False, snap=False)
        else:
            ax.text(origin + 0.01 * life, row, "never", color=TODAY, va="center")
    ax.set_xlim(origin, origin + life)
    names = ((words.shortened(readable(t), 22), words.shortened(c, 16)) for (t, c), _ in rows)
    name_rows(ax, (" ".join(name).strip() for name in names))
    return ax


def plot_costs(result: Subject | ReportContents, ax: Axes | None = None) -> Axes:
    """The cost a year, split into tests, upkeep and the expected cost of failure.

    Under a `discount`, each is the level yearly amount that is worth as much as its total.

    Parameters
    ----------
    result : Assessment, Optimum or Schedule
        From `evaluate`, `optimize` or `schedule`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.evaluate(dormant.load("example:valves"))
    >>> plot_costs(result).figure.savefig("costs.svg")
    """
    plans, model = compared(result), recommended(result).model
    ax, left = axes(ax, (7.0, 1.1 + 0.45 * len(plans))), np.zeros(len(plans))
    parts = {"tests": "Tests", "upkeep": "Upkeep", "failure": "Expected cost of failure"}
    for (key, label), colour in zip(
        parts.items(), (COLOURS[0], COLOURS[2], COLOURS[1]), strict=True
    ):
        amounts = np.array([getattr(p.cost, key) for p in plans.values()]) / model.discounted_life
        if amounts.any() or key == "tests":
            bars = ax.barh(range(len(plans)), amounts, 0.6, left, color=colour, label=label)
            left = left + amounts
    ax.bar_label(bars, [literal(words.money(x, model.currency)) for x in left], padding=4)
    ax.set(xlim=(0, 1.3 * left.max() or 1), xlabel="Cost a year")
    money_axis(ax.xaxis, model.currency)
    name_rows(ax, plans)
    legend(ax)
    return ax


def plot_convergence(result: Optimum, ax: Axes | None = None) -> Axes:
    """How each search run's cost fell towards the best plan's, as it tried more plans.

    Parameters
    ----------
    result : Optimum
        From `optimize`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.optimize(dormant.load("example:valves"), jobs=1)
    >>> plot_convergence(result).figure.savefig("convergence.svg")
    """
    ax, best = axes(ax), result.best.cost.total
    methods = list(dict.fromkeys(run.method for run in result.runs))
    labels = dict(zip(methods, methods, strict=True))
    for run in result.runs:
        if len(run.history):
            tried, totals = np.vstack([run.history, [run.evaluations, run.history[-1, 1]]]).T
            above, colour = 100 * (totals - best) / (best or 1), COLOURS[methods.index(run.method)]
            label = labels.pop(run.method, None)
            ax.step(tried, above, where="post", color=colour, linewidth=1.2, label=label)
    ax.set_yscale("symlog", linthresh=0.01, linscale=0.6)
    ax.set_ylim(-0.001, max(ax.get_ylim()[1], 1))
    ax.set_xlim(1, 1.2 * max((run.evaluations for run in result.runs), default=10))
    ax.set(xscale="log", xlabel="Plans tried", ylabel="Cost above the best plan")
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}%"))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
    legend(ax)
    return ax


def plot_floods(result: FloodRisk, ax: Axes | None = None) -> Axes:
    """The yearly probability of a flood not passed, by the number of gates that it needs.

    Parameters
    ----------
    result : FloodRisk
        From `flood`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.flood(dormant.load("example:spillway"))
    >>> plot_floods(result).figure.savefig("floods.svg")
    """
    ax, width = axes(ax), 0.8 / max(len(result.seasons), 1)
    for index, (name, season) in enumerate(result.seasons.items()):
        places = [need.gates - 0.4 + (index + 0.5) * width for need in season.needs]
        risks = [need.probability * need.average for need in season.needs]
        ax.bar(places, risks, width, label=literal(words.shortened(name)))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="Gates that the flood needs", ylabel="Not passed, a year")
    ax.grid(False, axis="x")
    legend(ax)
    return ax


def plot_states(result: States, ax: Axes | None = None) -> Axes:
    """The probability of each state over time, with the failed state at the bottom.

    Parameters
    ----------
    result : States
        From `states`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.states(dormant.load("example:kinds"), "embedded")
    >>> plot_states(result).figure.savefig("states.svg")
    """
    ax, count = axes(ax), result.probabilities.shape[1]
    labels = [*(f"State {state}" for state in range(1, count)), "Failed"]
    shades = [(RECOMMENDED, alpha) for alpha in np.linspace(0.12, 0.95, count - 1)]
    layers = result.probabilities.T[::-1]
    ax.stackplot(result.times, layers, labels=labels[::-1], colors=[LIMIT, *shades[::-1]])
    ax.margins(0)
    ax.set(xlabel=YEARS, ylabel=literal(f"States of {words.shortened(result.component)}"))
    legend(ax, columns=3)
    return ax
