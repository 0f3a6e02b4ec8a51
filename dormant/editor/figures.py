"""What one draft comes to: its faults, each node's unavailability, and its plan's cost."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from dormant.availability.curves import Curve, curves
from dormant.costs.assessment import Assessment
from dormant.editor.fields import Draft, names_in, without
from dormant.editor.sound_part import sound_part
from dormant.model.errors import Fault, InputError
from dormant.model.laws import weibull_of
from dormant.model.model import Model, from_data
from dormant.model.published.catalog import citation
from dormant.model.tree import under
from dormant.report import words
from dormant.report.page.tree_data import LEADING, node_details, time_axis
from dormant.report.views.dispatch import view
from dormant.report.writers.markup import to_html
from dormant.studies.check import check
from dormant.studies.evaluate import evaluate
from dormant.studies.explain import Importance, importance
from dormant.studies.report.nodes import NodeResult, nodes

_MOST_FAULTS = 2000


class Figures:
    """Each result is worked out when it is first wanted, and then kept."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._faults: Sequence[Fault] = ()
        self.model: Model | None = None
        try:
            self.model = from_data(draft)
        except InputError as error:
            self._faults = error.faults

    @property
    def faults(self) -> list[dict[str, Any]]:
        return _for_page(self._faults)

    @cached_property
    def _assessed(self) -> Assessment | None:
        """The model's assessment; or for one that is half built, that of its sound part."""
        model = self.model or sound_part(self._draft, self._faults)
        return evaluate(model) if model else None

    @cached_property
    def _curves(self) -> dict[str, Curve]:
        assert self._assessed
        model, defined = self._assessed.model, set(names_in(self._draft, "nodes"))
        names = [name for name in (*model.events, *model.components) if name in defined]
        return curves(model, self._assessed.plan, names)

    @cached_property
    def _importance(self) -> tuple[Importance, ...]:
        return importance(self.model, self._assessed.plan) if self.model and self._assessed else ()

    @cached_property
    def overview(self) -> dict[str, Any]:
        """The figures that do not depend on what is selected."""
        found: dict[str, Any] = {"values": [], "leading": [], "faults": [], "warnings": []}
        try:
            if self.model:
                checked = check(self.model)
                found["warnings"] = list(checked.warnings)
            if not (assessed := self._assessed):
                return found
            model, averages = assessed.model, self._curves.items()
            found["values"] = [[name, words.probability(c.average)] for name, c in averages]
            if self.model:
                leaders = (r.component for r in self._importance if r.fussell_vesely >= LEADING)
                found["leading"] = [_component_of(part, model) for part in leaders]
                found["plan"] = {"cards": _cards(assessed), "html": to_html(view(assessed))}
        except InputError as error:
            found["faults"] = _for_page(error.faults)
        return found

    def details(self, name: str, with_reasons: bool = True) -> dict[str, Any] | None:
        """A node's curve and yearly table, if it has any; and its cut sets and importance."""
        if self.overview["faults"] or not (assessed := self._assessed) or name not in self._curves:
            return None
        model = assessed.model
        is_in_tree = name in under(model.events, model.top)
        counts = bool(self.model) and is_in_tree
        node, rows = NodeResult(name, self._curves[name], (), True), []
        if with_reasons:
            (node,) = nodes(
                model if is_in_tree else replace(model, top=name), assessed.plan, [name]
            )
            held = set(under(model.events, name)) if counts else set()
            rows = [row for row in self._importance if _component_of(row.component, model) in held]
        whole = assessed.average if node.parts and counts else node.curve.average
        found = node_details(node, model, whole, rows)
        if not with_reasons or (node.parts and not counts):  # a component's are those of the top
            found = without(found, "cutText", "cutSets")
        if (component := model.components.get(name)) and component.catalog:
            law = weibull_of(component)
            figures = f"Scale {words.figure(law.scale)} y, shape {words.figure(law.shape)}."
            found["source"] = f"{figures} {citation(component)}"
        return found | {"name": name, "axis": time_axis(model)}


def _component_of(part: str, model: Model) -> str:
    """The component of which motor[2] is a copy."""
    while part not in model.components and "[" in part:
        part = part.rpartition("[")[0]
    return part


def _for_page(faults: Sequence[Fault]) -> list[dict[str, Any]]:
    return [{"path": f.path, "message": f.message} for f in faults[:_MOST_FAULTS]]


def _cards(plan: Assessment) -> list[dict[str, Any]]:
    """The figures that stay in view, each with its number so that the page can show a change."""
    model = plan.model
    risks = {"Average unavailability": plan.average, "Worst year": plan.worst_year}
    if plan.yearly is not None:
        risks = {"Average unavailability": plan.average, "Floods not passed, a year": plan.yearly}
    cards: list[dict[str, Any]] = [
        {"label": label, "value": x, "text": words.probability(x)} for label, x in risks.items()
    ]
    costs = {"Spending a year": plan.spending, "With risk, a year": plan.cost_a_year}
    for label, amount in costs.items():
        cards.append({"label": label, "value": amount, "text": words.money(amount, model.currency)})
    verdict = "met" if plan.feasible else f"{len(plan.exceeded)} broken"
    has_limits = plan.terms.limits or plan.compliance
    label = "Rules and limits" if plan.compliance else "Limits"
    tone = ("good" if plan.feasible else "bad") if has_limits else ""
    return [*cards, {"label": label, "text": verdict if has_limits else "none", "tone": tone}]
