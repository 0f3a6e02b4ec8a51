"""What the page's script needs to draw the tree and each node's details, ready worded."""

import base64
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from dormant.availability.curves import Curve
from dormant.model.checks.cautions import listed
from dormant.model.model import Model, to_data
from dormant.model.planning.dates import time_of_year
from dormant.model.planning.plan import Floats
from dormant.model.records import Event
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.report import words
from dormant.report.blocks import Table
from dormant.report.page.calendar import year_name
from dormant.report.page.inputs import component_facts, event_facts
from dormant.report.page.labels import Wording, labels
from dormant.report.views.assessing.explain import UNPROVEN, cut_set_table, importance_table
from dormant.report.views.assessing.states import describe
from dormant.studies.explain import Importance
from dormant.studies.report.contents import ReportContents
from dormant.studies.report.nodes import NodeResult, nodes

_STRIPS, _ALL_STRIPS = 400, 150_000  # of one curve, and of all curves together
_YEAR_ROWS, _STATE_ROWS, _PART_ROWS, _BINS = 120, 11, 12, 20
_LEVELS = 65535
LEADING = 0.05


def tree_data(contents: ReportContents) -> dict[str, Any]:
    model, plan = contents.plan.model, contents.plan.plan
    tops, data = roots(model), to_data(model)
    place = {name: i for i, name in enumerate(under(model.events, *tops))}
    strips = int(np.clip(_ALL_STRIPS / len(place), 50, _STRIPS))
    ranked = {row.component: row for row in contents.explanation.importance}
    found: dict[str, dict[str, Any]] = {}
    reword = Wording(contents.plan).text
    for top in tops:
        rooted = model if top == model.top else replace(model, top=top)
        for node in nodes(rooted, plan):
            if node.name not in found:
                rows = [ranked[p] for p in node.parts if p in ranked] if top == model.top else []
                whole = found[top]["value"] if node.parts and top in found else node.curve.average
                details = _reworded(node_details(node, rooted, whole, rows, strips), reword)
                found[node.name] = _shape(model, node.name, data, place) | details
    for event in (model.events[name] for name in place if name in model.events):
        for name in event.shared:
            found[name]["shared"] = True
    for name, label in labels(model).items():
        found.get(name, {})["label"] = label
    return {
        "axis": time_axis(model),
        "roots": [place[top] for top in tops],
        "leading": f"gives {words.percent(LEADING)} or more of the top (Fussell-Vesely)",
        "nodes": [found[name] for name in place],
    }


def node_details(
    node: NodeResult, model: Model, whole: float, rows: list[Importance], strips: int = _STRIPS
) -> dict[str, Any]:
    """A node's figures, curve and tables. Its cut sets are given as shares of `whole`."""
    figures = _figures(node.curve, strips, _year_starts(model)[:-1])
    return figures | _reasons(node, model.top, whole, rows) | _states(node)


def time_axis(model: Model) -> dict[str, Any]:
    """The life, its first day as a year with a fraction, and the rows of the yearly table."""
    start = model.start.year + time_of_year(model.start) if model.start else 0
    year = partial(year_name, model)
    spans = pairwise(_year_starts(model))
    years = [year(a) if b == a + 1 else f"{year(a)} to {year(b - 1)}" for a, b in spans]
    return {"life": model.service_life, "start": start, "years": years}


def _reworded(details: dict[str, Any], reword: Callable[[str], str]) -> dict[str, Any]:
    for key in details.keys() & {"cutText", "note"}:
        details[key] = reword(details[key])
    for key in details.keys() & {"cutSets", "importance"}:
        details[key] = [[reword(names), *figures] for names, *figures in details[key]]
    return details


def _year_starts(model: Model) -> list[int]:
    """The year in which each row of the yearly table begins, and then the last one's end."""
    years = max(math.floor(model.service_life + 1e-9), 1)
    return [*range(0, years, math.ceil(years / _YEAR_ROWS)), years]


def _shape(model: Model, name: str, data: dict[str, Any], place: dict[str, int]) -> dict[str, Any]:
    if event := model.events.get(name):
        facts = event_facts(event, data["events"][name])
        shape: dict[str, Any] = {
            "gate": _gate(event),
            "inputs": [place[below] for below in event.inputs],
        }
        if event.copies:
            shape["copies"] = event.copies
        if event.atleast:
            shape["vote"] = f"{event.atleast}/{event.copies or len(event.inputs)}"
    else:
        facts, shape = component_facts(model, name, data["components"][name]), {}
    return {"name": name, "facts": [pair for pair in facts.items() if pair[1]], **shape}


def _gate(event: Event) -> str:
    if event.atleast:
        return "copies" if event.copies else "vote"
    return "or" if event.or_ else "and" if event.and_ else "not" if event.not_ else "xor"


def _figures(curve: Curve, strips: int, starts: list[int]) -> dict[str, Any]:
    years = np.add.reduceat(curve.years, starts) / np.diff([*starts, len(curve.years)])
    figures = (curve.average, curve.years.max(), curve.peak)
    top = float(curve.values.max())
    return {
        "value": curve.average,
        "figures": list(map(words.probability, figures)),
        "top": top,
        "curve": _packed(outline(curve, strips) / (top or 1)),
        "years": " ".join(map(words.probability, years)),
        "histogram": _packed(histogram(curve, _BINS)),
    }


def outline(curve: Curve, strips: int) -> Floats:
    """Each strip of time's lowest and highest value, in the order met, so that no peak is lost."""
    edges = np.linspace(0, curve.times[-1], strips + 1)
    at_edges = np.interp(edges, curve.times, curve.values)
    strip = np.searchsorted(edges[1:-1], curve.times, side="left")
    low, high = np.minimum(at_edges[:-1], at_edges[1:]), np.maximum(at_edges[:-1], at_edges[1:])
    np.minimum.at(low, strip, curve.values)
    np.maximum.at(high, strip, curve.values)
    rises = at_edges[1:] >= at_edges[:-1]
    return np.column_stack([np.where(rises, low, high), np.where(rises, high, low)]).ravel()


def histogram(curve: Curve, bins: int) -> Floats:
    """The share of the life that the curve spends in each equal band from 0 to its highest."""
    lengths, ends = np.diff(curve.times), np.stack([curve.values[:-1], curve.values[1:]])
    low, rise = ends.min(axis=0), np.ptp(ends, axis=0)
    levels = np.linspace(0, curve.values.max() or 1, bins + 1)[1:-1, None]
    with np.errstate(all="ignore"):
        below = np.where(rise > 0, ((levels - low) / rise).clip(0, 1), levels > low)
    return np.diff([0, *(below @ lengths / lengths.sum()), 1])


def _reasons(node: NodeResult, top: str, whole: float, rows: list[Importance]) -> dict[str, Any]:
    if node.count is not None:
        text = f"It has {words.count(node.count, 'minimal cut set')}."
        text += " These lead." if node.count > len(node.cut_sets) else ""
    elif not node.cut_sets:
        text = f"It is in no cut set of {top}."
    else:
        is_single = any(len(s.components) == 1 for s in node.cut_sets)
        kind = "a single point of failure" if is_single else "in these leading cut sets"
        text = f"It is {kind} of {top}."
    reasons: dict[str, Any] = {"cutText": text if node.proven else f"{text} {UNPROVEN}"}
    if node.cut_sets:
        reasons["cutSets"] = _cells(cut_set_table(node.cut_sets, whole))
    if rows:
        reasons["importance"] = _cells(importance_table(rows[:_PART_ROWS]))
        reasons["leading"] = any(row.fussell_vesely >= LEADING for row in rows)
    if len(node.parts) > 1:
        reasons["note"] = f"Its parts are {listed(node.parts, 5)}. The curve is the first copy's."
    return reasons


def _states(node: NodeResult) -> dict[str, Any]:
    if not node.states:
        return {}
    rows = np.linspace(0, len(node.states.times) - 1, _STATE_ROWS).astype(int)
    few = replace(
        node.states, times=node.states.times[rows], probabilities=node.states.probabilities[rows]
    )
    (table,) = describe(few)
    assert isinstance(table, Table)
    return {"states": list(map(_packed, node.states.probabilities.T)), "stateTable": _cells(table)}


def _cells(table: Table) -> list[list[str]]:
    return [[column.header for column in table.columns], *table.texts()]


def _packed(shares: Floats) -> str:
    """Numbers from 0 to 1, finer than any screen can draw, in two bytes each."""
    return base64.b64encode(np.rint(shares.clip(0, 1) * _LEVELS).astype("<u2").tobytes()).decode()
