"""Basic events and common-cause groups as our components, and periodic tests as our tests."""

from dataclasses import replace

from dormant.formats.openpsa.definitions import Definition, Definitions
from dormant.formats.openpsa.draft import Draft, Entry
from dormant.formats.openpsa.elements import Element
from dormant.formats.openpsa.expressions import Expressions
from dormant.formats.openpsa.laws import Law, Recovery, Schedule, TimeLaw
from dormant.model.errors import quoted

_SHARES = (
    "The format multiplies the probability of {} by a factor. To keep that exact, each is an "
    '"and" of its factor and its law, and its cut sets list both.'
)
_RECOVERIES = (
    "The probability of {} falls with time. To keep that exact, each is an event over three "
    "components, which its cut sets list in its place."
)


class BasicEvents:
    """Adds basic events to a draft, and gathers their tests."""

    def __init__(self, definitions: Definitions, draft: Draft, tests: dict[str, Entry]) -> None:
        self.tests = tests
        self._definitions, self._draft = definitions, draft
        self._expressions = Expressions(definitions)
        self._groups: dict[Definition, tuple[Law, str]] = {}
        self._schedules: dict[str, Schedule] = {}
        self._unnamed: dict[Schedule, str] = {}

    def add(self, event: Definition) -> None:
        element, draft = event.element, self._draft
        if event.group:
            own, common = self._group(event.group)
            alone = self._add_law(draft.fresh(f"{event.name} (alone)"), own, element)
            draft.event(event.name, {"or": [alone, common]}, element)
        else:
            law = self._expressions.law(element.only("probability"), event)
            self._add_law(event.name, law, element)
        if label := element.label:
            (draft.events.get(event.name) or draft.components[event.name])["description"] = label

    def _group(self, group: Definition) -> tuple[Law, str]:
        """A member's own law, and the name of the failure that all members share."""
        if group not in self._groups:
            element = group.element
            if (model := element.required("model")).lower() != "beta-factor":
                raise element.error(
                    f"the group {quoted(group.name)} has the model {quoted(model)}, which cannot "
                    "be represented. Use beta-factor, or write its events out."
                )
            law = self._expressions.law(_part(element, "distribution"), group)
            beta = self._expressions.law(_part(element, "factor"), group)
            if not isinstance(beta, float):
                raise element.error("the factor depends on time. Give it as a number.")
            name = self._draft.fresh(f"{group.name} (common)")
            common = self._add_law(name, _times(beta, law), element)
            self._groups[group] = _times(1 - beta, law), common
        return self._groups[group]

    def _add_law(self, name: str, law: Law, origin: Element) -> str:
        draft = self._draft

        def piece(role: str, law: Law) -> str:
            return self._add_law(draft.fresh(f"{name} ({role})"), law, origin)

        if isinstance(law, float):
            return draft.component(name, {"probability": law}, origin)
        if isinstance(law, Recovery):
            self._definitions.note(_RECOVERIES, name)
            start, end = law.start * law.share, law.end * law.share
            if start == end:
                return self._add_law(name, end, origin)
            repaired = piece("repaired", TimeLaw({"rate": f"{law.rate!r} /h"}))
            waiting = draft.event(draft.fresh(f"{name} (not)"), {"not": [repaired]}, origin)
            early = {"and": [piece("at start", (start - end) / (1 - end)), waiting]}
            falling = draft.event(draft.fresh(f"{name} (and)"), early, origin)
            return draft.event(name, {"or": [piece("steady", end), falling]}, origin)
        if law.share != 1:
            self._definitions.note(_SHARES, name)
            inputs = [piece("factor", law.share), piece("law", replace(law, share=1.0))]
            return draft.event(name, {"and": inputs}, origin)
        carried = origin.carried("name", "test", "repair_cost")
        entry = law.keys | {"repair_cost": carried.get("repair_cost", 0)}
        if law.schedule:
            test = self._test(law.schedule, carried.get("test"), origin)
            entry["detection"] = {test: law.detection}
        return draft.component(name, entry, origin)

    def _test(self, schedule: Schedule, given: object, origin: Element) -> str:
        """The test with this schedule: the one that the file names, or else one for all such."""
        name = str(given) if given else self._unnamed.get(schedule) or self._name(schedule)
        if name not in self._schedules:
            self._schedules[name] = schedule
            self._draft.places["tests", name] = origin.place
            entry = self.tests.setdefault(name, {})
            entry["interval"] = f"{schedule.interval!r} h"
            if schedule.first != schedule.interval or "first" in entry:
                entry["first"] = f"{schedule.first!r} h"
        elif self._schedules[name] != schedule:
            raise origin.error(
                f"the test {quoted(name)} has other times at {self._draft.places['tests', name]}. "
                "Make them the same, or remove this event's attributes."
            )
        return name

    def _name(self, schedule: Schedule) -> str:
        name = f"every_{schedule.interval:.10g}h"
        if schedule.first != schedule.interval:
            name += f"_from_{schedule.first:.10g}h"
        while name in self.tests:
            name += "_"
        self._unnamed[schedule] = name
        return name


def _times(factor: float, law: Law) -> Law:
    return factor * law if isinstance(law, float) else replace(law, share=factor * law.share)


def _part(group: Element, tag: str) -> Element:
    """The expression of a group's one distribution or factor."""
    inside = [e for c in group.children for e in (c.children if c.tag == "factors" else [c])]
    found = [element for element in inside if element.tag == tag]
    if len(found) != 1:
        raise group.error(f"a beta-factor group needs one <{tag}>, and this has {len(found)}.")
    return found[0].only("expression")
