"""Plots of one model of a sweep: interval against class, and the efficient front."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from dormant.model.checks.cautions import listed
from dormant.model.errors import InputError, unknown
from dormant.model.planning.rounds import round_times
from dormant.report import words
from dormant.report.plots.figures import COLOURS, LIMIT, TODAY, axes, literal, new_figure
from dormant.report.plots.styles import duration_ticks
from dormant.report.views.portfolio.sweep_rows import drawable, model_of, models_of
from dormant.studies.optimize.archive import unbeaten
from dormant.studies.portfolio.figures import PlanFigures
from dormant.studies.sweep.study import Sweep, SweepRow

_MOST_PANELS = 8
_MOST_LABELS = 12
_ABOVE_LIFE = {"once": 1.7, "never": 2.9}
_MARKERS = "osD^v<>"
_TODAY: dict[str, Any] = {"marker": "*", "markersize": 9, "linestyle": "none", "zorder": 3}


def plot_intervals(result: Sweep, ax: Axes | None = None, *, model: str | None = None) -> Axes:
    """Each test's interval in each class, beside today's, as in Kalantarnia's figure 5-15.

    Parameters
    ----------
    result : Sweep
        From `sweep`.
    ax : Axes, optional
        Where to draw; by default a new figure.
    model : str, optional
        The name of the model to draw, if the sweep has several.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.sweep("example:valves", methods=["crs"], jobs=1)
    >>> plot_intervals(result).figure.savefig("intervals.svg")
    """
    rows = _rows_of(result, model)
    if len(set(map(_setting, rows))) > 1:
        raise InputError(
            "this sweep varies a value, so each class has several plans. Use plot_varied."
        )
    return _by_class(rows, ax)


def plot_varied(
    result: Sweep, ax: Axes | None = None, *, test: str | None = None, model: str | None = None
) -> Axes:
    """One test's advised interval against the values that the sweep varied.

    Parameters
    ----------
    result : Sweep
        From `sweep`.
    ax : Axes, optional
        Where to draw; by default a new figure.
    test : str, optional
        The test to draw; by default the first that is searched.
    model : str, optional
        The name of the model to draw, if the sweep has several.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.sweep("example:valves", vary={"proof.cost": [500, 2000]}, jobs=1)
    >>> plot_varied(result).figure.savefig("varied.svg")
    """
    rows = _rows_of(result, model)
    if not rows[0].settings:
        raise InputError("this sweep varies no value. Use plot_intervals.")
    assert rows[0].outline
    searched = rows[0].outline.searched
    if test not in (None, *searched):
        raise InputError(unknown("searched test", str(test), searched))
    ax = _by_setting(rows, test or searched[0], ax)
    _legend(ax, "Class")
    return ax


def plot_front(result: Sweep, ax: Axes | None = None, *, model: str | None = None) -> Axes:
    """The lowest unavailability found for each budget, with today's plan and each class's.

    Parameters
    ----------
    result : Sweep
        From `sweep`.
    ax : Axes, optional
        Where to draw; by default a new figure.
    model : str, optional
        The name of the model to draw, if the sweep has several.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.sweep("example:valves", methods=["crs"], jobs=1)
    >>> plot_front(result).figure.savefig("front.svg")
    """
    return _front(_rows_of(result, model), ax)


def intervals_figure(rows: Sequence[SweepRow]) -> Figure:
    tests = rows[0].outline.searched[:_MOST_PANELS] if rows[0].outline else ()
    height = 1.4 + 1.7 * len(tests) if rows[0].settings else 4.2
    figure = new_figure((7.6, height))
    if not rows[0].settings:
        _by_class(rows, figure.add_subplot())
        return figure
    panels = figure.subplots(len(tests), sharex=True, squeeze=False)[:, 0]
    for test, ax in zip(tests, panels, strict=True):
        _by_setting(rows, test, ax).label_outer()
    _legend(panels[0], "Class")
    return figure


def front_figure(rows: Sequence[SweepRow]) -> Figure:
    figure = new_figure((7.6, 4.2))
    _front(rows, figure.add_subplot())
    return figure


def _rows_of(result: Sweep, model: str | None) -> list[SweepRow]:
    by_model = drawable(result)
    if not by_model:
        raise InputError("no test is searched, so there is nothing to draw.")
    if model is None and len(models_of(result)) > 1:
        raise InputError(
            f"this sweep has several models. Give model= one of {listed(list(by_model))}."
        )
    if model not in (None, *by_model):
        raise InputError(unknown("model with a searched test", str(model), by_model))
    return by_model[model or models_of(result)[0]]


def _by_class(rows: Sequence[SweepRow], ax: Axes | None) -> Axes:
    ax, first = axes(ax), rows[0]
    assert first.outline
    places, life = np.arange(1, len(rows) + 1), first.outline.service_life
    tests = first.outline.searched
    for at, name in enumerate(tests):
        aside = _aside(at, len(tests))
        years = [_interval(row, row.advised, name, life) for row in rows]
        ax.plot(places + aside, years, **_style(at), label=literal(name))
        today = _interval(first, first.current, name, life)
        ax.plot(aside, today, **_style(at), markerfacecolor="white")
    unmet = [at for at, row in enumerate(rows, 1) if row.is_unmet]
    for at in unmet:
        label = "limit not met: the plan\nthat cost alone chooses" if at == unmet[0] else None
        ax.axvspan(at - 0.5, at + 0.5, color=LIMIT, alpha=0.09, linewidth=0, label=label)
    names = (str(row.class_) + "\n(more risk)" * row.riskier for row in rows)
    _name_places(ax, ["today", *names])
    ax.set(xlabel="Consequence class", ylabel="Interval")
    _duration_axis(ax, life)
    _legend(ax)
    return ax


def _by_setting(rows: Sequence[SweepRow], test: str, ax: Axes | None) -> Axes:
    ax = axes(ax)
    settings = list(dict.fromkeys(map(_setting, rows)))
    life = max(row.outline.service_life for row in rows if row.outline)
    by_class = defaultdict(list)
    for row in rows:
        by_class[str(row.class_)].append(row)
    for at, (name, own) in enumerate(by_class.items()):
        places = np.array([settings.index(_setting(row)) for row in own]) + _aside(
            at, len(by_class)
        )
        years = np.array([_interval(row, row.advised, test, life) for row in own])
        unmet = np.array([row.is_unmet for row in own])
        ax.plot(places, years, **_style(at), markevery=(~unmet).tolist(), label=literal(name))
        ax.plot(places[unmet], years[unmet], "x", color=_style(at)["color"])
    if any(row.is_unmet for row in rows):
        ax.plot([], [], "x", color=TODAY, label="limit not met: the plan\nthat cost alone chooses")
    _name_places(ax, settings)
    ax.set(xlabel=literal(", ".join(rows[0].settings)), ylabel=literal(test))
    _duration_axis(ax, life)
    return ax


def _front(rows: Sequence[SweepRow], ax: Axes | None) -> Axes:
    ax = axes(ax)
    variants = defaultdict(list)
    for row in rows:
        variants[_setting(row)].append(row)
    for at, (setting, own) in enumerate(variants.items()):
        front, today, outline = own[0].front, own[0].current, own[0].outline
        assert front is not None and today and outline
        life, colour = outline.service_life, _style(at)["color"]
        label = (
            literal(setting or "safest plan found,\nwith any intervals")
            if at < _MOST_LABELS
            else None
        )
        advised = [(row.advised.spending, row.advised.average) for row in own if row.advised]
        found = np.array([*(front / (life, 1)), *advised])
        ax.plot(*found[unbeaten(*found.T)].T, color=colour, label=label, linewidth=1.4)
        ax.plot(today.spending, today.average, **_TODAY, color=colour if setting else "black")
        if len(variants) == 1:
            _mark_classes(ax, own)
    ax.plot([], [], **_TODAY, color="black", label="today's plan")
    points = np.concatenate([line.get_xydata() for line in ax.lines])
    for axis, values, scale in zip(
        (ax.xaxis, ax.yaxis), points.T, (ax.set_xscale, ax.set_yscale), strict=True
    ):
        if values.min() > 0 and values.max() > 10 * values.min():
            scale("log")
            _plain_ticks(axis, values.max() / values.min())
        else:
            axis.set_major_formatter(FuncFormatter(lambda value, _: words.figure(value)))
    _mark_limits(ax, {row.max_average for row in rows if row.max_average}, points[:, 1])
    currency = rows[0].outline.currency if rows[0].outline else ""
    ax.set(xlabel=literal(f"Test spending a year ({currency})"), ylabel="Average unavailability")
    _legend(ax, ", ".join(rows[0].settings))
    return ax


def _mark_classes(ax: Axes, rows: Sequence[SweepRow]) -> None:
    names = defaultdict(list)
    for row in rows:
        if plan := row.advised:
            names[plan.spending, plan.average, row.is_unmet].append(str(row.class_))
    for at, ((*point, is_unmet), own) in enumerate(names.items()):
        style: dict[str, Any] = _style(at + 1) | {"linestyle": "none"}
        style |= {"markerfacecolor": "white"} if is_unmet else {}
        label = textwrap.fill(", ".join(own), 20) + "\n(limit not met)" * is_unmet
        ax.plot(*point, **style, label=literal(label))


def _mark_limits(ax: Axes, limits: Iterable[float], averages: np.ndarray) -> None:
    for limit in limits:
        if averages.min() / 12 < limit < averages.max():
            ax.axhline(limit, color=LIMIT, linewidth=0.8, linestyle="--")
            where: dict[str, Any] = {
                "xycoords": ("axes fraction", "data"),
                "textcoords": "offset points",
            }
            is_high = limit**2 > averages.min() * averages.max()  # the front falls to the right
            where |= {"ha": "right" if is_high else "left", "color": LIMIT, "size": "small"}
            ax.annotate(f"limit {limit:g}", (0.99 if is_high else 0.01, limit), (0, 2), **where)


def _interval(row: SweepRow, plan: PlanFigures | None, test: str, life: float) -> float:
    """Where a test is drawn. Once and never have places of their own, above the service life."""
    if not plan:
        return math.nan
    count = len(round_times(model_of(row), plan.plan, test))
    return plan.plan[test] if count > 1 else life * _ABOVE_LIFE["once" if count else "never"]


def _aside(at: int, count: int) -> float:
    """Lines often share an interval, so each stands a little to one side."""
    return 0.25 * (at - (count - 1) / 2) / count


def _setting(row: SweepRow) -> str:
    return ", ".join(row.settings.values())


def _style(at: int) -> dict[str, Any]:
    marker = _MARKERS[(at + at // len(COLOURS)) % len(_MARKERS)]
    return {"color": COLOURS[at % len(COLOURS)], "marker": marker, "markersize": 5.5}


def _name_places(ax: Axes, names: Sequence[str]) -> None:
    step = -(-len(names) // 25)
    crowded = len(names[::step]) * max(len(name.partition("\n")[0]) for name in names) > 70
    slant: dict[str, Any] = {"rotation": 35, "ha": "right"} if crowded else {}
    labels = [literal(words.shortened(name, 50)) for name in names[::step]]
    ax.set_xticks(range(0, len(names), step), labels, **slant)
    ax.set_xlim(-0.5, len(names) - 0.5)


def _duration_axis(ax: Axes, life: float) -> None:
    ax.set_yscale("log")
    low, high = ax.dataLim.intervaly if np.isfinite(ax.dataLim.intervaly).all() else (1, life)
    ax.set_ylim(0.7 * low, 1.45 * high)
    duration_ticks(ax.yaxis)
    if high > life:
        ticks = {x: words.duration(x) for x in ax.get_yticks() if x <= life}
        ticks |= {
            life * above: word for word, above in _ABOVE_LIFE.items() if low <= life * above <= high
        }
        ax.set_yticks(list(ticks), list(ticks.values()))


def _plain_ticks(axis: Axis, span: float) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 3) if span < 500 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: words.figure(value)))
    axis.set_minor_locator(NullLocator())


def _legend(ax: Axes, title: str = "") -> None:
    ax.legend(
        title=literal(textwrap.fill(title, 24)),
        title_fontsize="small",
        fontsize="small",
        frameon=False,
        loc="upper left",
        bbox_to_anchor=(1, 1),
    )
