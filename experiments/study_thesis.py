"""The studies in chapter 5 of Kalantarnia's thesis, on our models."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import BoundaryNorm

import dormant
from experiments.results_folder import LIMIT, markdown, panels, put_in_readme, save_figure

DETECTIONS = (0.1, 0.2, 0.5, 0.8, 1)
FACTORS = {"duty": 0.1, "k_factors": (2, 4, 1.3)}
GEAR = dormant.Component(weibull=dormant.Weibull(scale=40, shape=3), **FACTORS)
MOTOR_CONTROL = dormant.Component(rate=0.012, **FACTORS)
STATED = (
    ("gear", 0.0025, 0.1, "1.2 y"),
    ("gear", 0.0025, 0.2, "2.4 y"),
    ("gear", 0.0025, 0.5, "over 5 y, above 50%"),
    ("gear", 0.001, 0.1, "0.25 y"),
    ("gear", 0.001, 1, "5 y or more"),
    ("motor control", 0.001, 0.8, "under 1 y"),
    ("motor control", 0.001, 1, "under 1 y"),
)
"""The longest intervals that the thesis's text gives: component, limit, detection, interval."""
HOISTS = {"own hoists": "load_rejection", "common hoist": "gantry_two_needed"}


def run() -> None:
    _component_figure("figure-5-1", "Gear assembly", GEAR, (5, 10))
    _component_figure("figure-5-2", "Motor control", MOTOR_CONTROL, (2, 5))
    _longest_intervals()
    _cost_surface()
    _hoists()


def _alone(part: dormant.Component, detection: float, every: float | None = None) -> dormant.Model:
    """One component under one test. A failure costs 1, so a plan's cost is its unavailability."""
    renewal = {"every": every} if every else None
    return dormant.Model(
        service_life=50,
        objective=dormant.Objective(failure_cost=1),
        tests={"test": dormant.Test(interval=1, search=(0.01, 50))},
        top="part",
        components={"part": replace(part, detection={"test": detection}, replace=renewal)},
    )


def _component_figure(name: str, title: str, part: dormant.Component, lives: tuple) -> None:
    figure, axes = panels(3, 10, sharey=True)
    years = np.arange(5, 301) / 50
    for ax, every in zip(axes, (None, *lives), strict=True):
        for detection in DETECTIONS:
            averages = dormant.CostFunction(_alone(part, detection, every))(years[:, None])
            ax.plot(years, averages, label=f"{detection:.0%}")
        for limit in (0.001, 0.0025):
            label = "limits" if limit == 0.001 else None
            ax.axhline(limit, color=LIMIT, linestyle="--", linewidth=0.8, label=label)
        ax.set(yscale="log", xlabel="Test interval (years)")
        ax.set_title(f"replaced every {every} y" if every else f"{title}: never replaced")
    axes[0].set_ylabel("Average unavailability")
    axes[-1].legend(title="Detection", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    save_figure(name, figure)


def _longest_intervals() -> None:
    rows = []
    for name, limit, detection, stated in STATED:
        model = _alone(GEAR if name == "gear" else MOTOR_CONTROL, detection)
        ours = dormant.longest(model, "test", limit).interval
        rows.append([name, f"{limit:g}", f"{detection:.0%}", stated, f"{ours:.2f} y"])
    put_in_readme("longest", markdown(("Component", "Limit", "Detection", "Thesis", "Ours"), rows))


def _cost_surface() -> None:
    """Figure 5-14: the partial lift is yearly, and the other two intervals range."""
    gate = dormant.load("example:gate")
    free = replace(gate, objective=dormant.Objective())
    stoplog, full = np.meshgrid(np.arange(10, 121) / 10, np.arange(15, 126) / 5)
    plans = np.column_stack([np.ones(stoplog.size), stoplog.ravel(), full.ravel()])
    total, tests = (dormant.CostFunction(model)(plans) / 1000 for model in (gate, free))
    lowest = plans[total.argmin()]
    figure, axes = panels(3, 10.5, sharey=True)
    surfaces = {"Total": total, "Tests": tests, "Expected cost of failure": total - tests}
    for ax, (title, values) in zip(axes, surfaces.items(), strict=True):
        levels = np.unique(np.quantile(values, np.linspace(0, 0.96, 13)).round(-1))
        even = BoundaryNorm(levels, 256, extend="both")
        shown = ax.contourf(
            stoplog, full, values.reshape(full.shape), levels, norm=even, extend="both"
        )
        figure.colorbar(shown, ax=ax)
        ax.plot(*lowest[1:], "*", color="white", markeredgecolor="black", markersize=12)
        ax.set(title=f"{title} ($1,000)", xlabel="Stoplog test interval (years)")
    axes[0].set_ylabel("Full lift interval (years)")
    save_figure("figure-5-14", figure)

    whole = np.flatnonzero((plans == plans.round()).all(axis=1))
    rows = [["thesis, its own gate", "5 y", "11 y", "\\$1,041,774"]]
    for label, at in (("whole years", whole[total[whole].argmin()]), ("grid", total.argmin())):
        intervals = (f"{years:g} y" for years in plans[at, 1:])
        rows.append([f"ours, {label}", *intervals, f"\\${1000 * total[at]:,.0f}"])
    put_in_readme("surface", markdown(("Lowest point", "Stoplog", "Full lift", "Total"), rows))


def _hoists() -> None:
    """Figures 5-7 to 5-10: a hoist for each gate, against one gantry for all four.

    Where one gate is needed, the thesis parks the gantry on it (section 5.5.2.2). The other gates
    then do not count, and the unavailability is that of a single gate.
    """
    spillway = dormant.load("example:spillway")
    figure, (left, right) = panels(2, 9, 3.6, sharex=True)
    gates, rows = range(1, 5), []
    for label, event in HOISTS.items():
        risk = dormant.flood(replace(spillway, flood=replace(spillway.flood, gates=event)))
        wet, dry = (risk.seasons[name].needs for name in ("wet", "dry"))
        averages = [_too_few(spillway, event, needed) for needed in gates]
        if label == "common hoist":
            averages[0] = dormant.evaluate(replace(spillway, top="gate_fails"))
        (line,) = left.plot(gates, [each.average for each in averages], "o-", label=label)
        same = {"color": line.get_color(), "markerfacecolor": "white"}
        left.plot(gates, [each.peak for each in averages], "o:", **same)
        right.plot(gates, [n.probability * n.average for n in wet], "o-", color=line.get_color())
        right.plot(gates, [n.probability * n.average for n in dry], "o:", **same)
        rows.append([label, *(f"{each.average:.3g}" for each in averages), f"{risk.yearly:.3g}"])
    left.set(title="Too few gates: average, and peak (dotted)", ylabel="Unavailability")
    right.set(title="Flood not passed: wet season, and dry (dotted)", ylabel="Yearly probability")
    for ax in (left, right):
        ax.set(yscale="log", xticks=gates, xlabel="Gates that the flood needs")
    left.legend(frameon=False)
    save_figure("hoists", figure)
    headers = ("Gates needed", *map(str, gates), "Floods not passed, a year")
    put_in_readme("hoists", markdown(headers, rows))


def _too_few(spillway: dormant.Model, event: str, needed: int):
    vote = replace(spillway.events[event], atleast=spillway.events[event].copies - needed + 1)
    return dormant.evaluate(replace(spillway, top=event, events={**spillway.events, event: vote}))
