"""Every plot, as ``plot_x(result, ax=None) -> Axes``.

Without `ax`, a plot gets a figure of its own, which needs no display: ``plot_x(result).figure``.

Examples
--------
>>> from dormant import plots
>>> why = dormant.explain(dormant.load("example:hoist"))
>>> plots.plot_importance(why).figure.savefig("importance.png")
"""

from dormant.report.plots.budget import plot_budget
from dormant.report.plots.condition import plot_condition, plot_failure_probability
from dormant.report.plots.explain import plot_cut_sets, plot_importance
from dormant.report.plots.fit import plot_fit, plot_posterior
from dormant.report.plots.hazard import plot_first_failure, plot_hazard
from dormant.report.plots.interval import plot_cost_by_interval, plot_longest
from dormant.report.plots.plan import (
    plot_calendar,
    plot_convergence,
    plot_costs,
    plot_floods,
    plot_states,
    plot_unavailability,
)
from dormant.report.plots.rank import plot_rank
from dormant.report.plots.risk import plot_risk
from dormant.report.plots.sweep import plot_front, plot_intervals, plot_varied
from dormant.report.plots.uncertainty import plot_drivers, plot_risk_band
from dormant.report.plots.yearly import plot_spending, plot_yearly_risk

__all__ = [
    "plot_budget",
    "plot_calendar",
    "plot_condition",
    "plot_convergence",
    "plot_cost_by_interval",
    "plot_costs",
    "plot_cut_sets",
    "plot_drivers",
    "plot_failure_probability",
    "plot_first_failure",
    "plot_fit",
    "plot_floods",
    "plot_front",
    "plot_hazard",
    "plot_importance",
    "plot_intervals",
    "plot_longest",
    "plot_posterior",
    "plot_rank",
    "plot_risk",
    "plot_risk_band",
    "plot_spending",
    "plot_states",
    "plot_unavailability",
    "plot_varied",
    "plot_yearly_risk",
]
