"""The search methods on the gate, each by itself, over 20 seeds."""

from itertools import count

import numpy as np

import dormant
from experiments.results_folder import markdown, panels, put_in_readme, save_figure

SEEDS = 20
METHODS = {
    "ga": "genetic algorithm",
    "crs": "creeping random search",
    "de": "differential evolution",
    "ga-binary": "the thesis's binary GA",
}


def run() -> None:
    gate = dormant.load("example:gate")
    optima, runs = [], {method: [] for method in METHODS}
    for seed in count():
        optima.append(dormant.optimize(gate, METHODS, seed))
        for each in optima[-1].runs:  # each has a seed of its own
            runs[each.method] = [*runs[each.method], each][:SEEDS]
        if all(len(own) == SEEDS for own in runs.values()):
            break
    polished = np.array([optimum.best.cost.total for optimum in optima])
    best = polished.min()
    _draw(runs, best, optima[0].calendar.cost.total)
    rows = []
    for method, own in runs.items():
        excess = np.array([each.total for each in own]) / best - 1
        evaluations = np.median([each.evaluations for each in own])
        rows.append([*_row(f"`{method}`: {METHODS[method]}", excess), f"{evaluations:,.0f}"])
    rows.append([*_row("`optimize`: all four, then polished", polished / best - 1), ""])
    headers = ("Method", "Runs", "Best", "Median", "Worst", "Within 0.1%", "Evaluations")
    note = f"The figures are the excess over the lowest cost found, \\${best:,.1f}."
    put_in_readme("methods", f"{markdown(headers, rows)}\n\n{note}")


def _row(label: str, excess: np.ndarray) -> list[str]:
    shares = (f"{share:.3%}" for share in np.quantile(excess, (0, 0.5, 1)))
    return [label, str(len(excess)), *shares, str(np.sum(excess <= 0.001))]


def _draw(runs: dict[str, list], best: float, calendar: float) -> None:
    figure, (ax,) = panels(1, 7.6, 4.2)
    most = max(each.evaluations for own in runs.values() for each in own)
    counts = np.geomspace(20, most, 150)
    for method, own in runs.items():
        reached = [r.history[np.searchsorted(r.history[:, 0], counts, "right") - 1, 1] for r in own]
        low, median, high = 100 * (np.quantile(reached, (0.25, 0.5, 0.75), axis=0) / best - 1)
        (line,) = ax.plot(counts, median, label=METHODS[method])
        ax.fill_between(counts, low, high, color=line.get_color(), alpha=0.13, linewidth=0)
    on_the_wall = 100 * (calendar / best - 1)
    ax.axhline(on_the_wall, color="grey", linestyle=":", label="best calendar plan")
    ax.set(xscale="log", yscale="log", xlabel="Plans evaluated", ylabel="Above the lowest cost")
    ax.set_ylim(bottom=max(ax.get_ylim()[0], 0.003))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_formatter("{x:g}%")
    ax.set_title(f"The gate: median and quartiles of {SEEDS} seeds", loc="left")
    ax.legend(frameon=False, fontsize="small", loc="lower left")
    save_figure("methods", figure)
