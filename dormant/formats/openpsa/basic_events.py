"""Basic events and common-cause groups as our components, and periodic tests as our tests."""

from dataclasses import replace
from itertools import combinations

from dormant.formats.openpsa.definitions import Definition, Definitions
from dormant.formats.openpsa.deviates import Deviate
from dormant.formats.openpsa.draft import Draft, Entry
from dormant.formats.openpsa.elements import Element
from dormant.formats.openpsa.expressions import Expressions
from dormant.formats.openpsa.groups import distribution_of, shares_of
from dormant.formats.openpsa.laws import INSTANT, FallingLaw, Law, PeriodicTest, TimeLaw
from dormant.model.errors import quoted
from dormant.model.planning.dates import time_of
from dormant.model.values.kinds import Reading
from dormant.model.values.planning_kinds import CalendarDate, Time
from dormant.model.values.quantities import PER_YEAR

_APPROXIMATE = (
    "The tests or repairs of {} take time, and the reading is approximate: a repair of random "
    "length becomes a fixed repair_time of the same mean, and a test that takes the unit out "
    "becomes an outage. A unit's average changes little, but values just after a test may "
    "change much."
)
_SHARES = (
    "The format multiplies the probability of {} by a factor. To keep that exact, each is an "
    '"and" of its factor and its law, and its cut sets list both.'
)
_FALLING = (
    "The probability of {} falls with time. To keep that exact, each is an event over three "
    "components, which its cut sets list in its place."
)


class BasicEvents:
    """Adds basic events to a draft, and gathers their tests."""

    def __init__(self, definitions: Definitions, draft: Draft, settings: Entry) -> None:
        """The tests join those of `settings`, which our own writer may have left."""
        self.tests: dict[str, Entry] = settings.setdefault("tests", {})
        self._start = settings.get("start")
        self._definitions, self._draft = definitions, draft
        self._expressions = Expressions(definitions)
        self.approximate: set[Definition] = set()
        self._groups: dict[Definition, tuple[Law, Deviate | None, dict[int, float]]] = {}
        self._commons: dict[tuple[Definition, ...], str] = {}
        self._drawn: dict[Element, tuple[Deviate, list[Entry]]] = {}
        self._schedules: dict[str, PeriodicTest] = {}
        self._unnamed: dict[PeriodicTest, str] = {}

    def add(self, event: Definition) -> None:
        element, draft = event.element, self._draft
        if event.group:
            law = self._add_member(event, event.group)
        else:
            law = self._expressions.law(expression := element.only("probability"), event)
            self._add_law(event.name, law, element, self._expressions.deviate(expression))
        if isinstance(law, TimeLaw) and law.is_approximate:
            self.approximate.add(event)
            self._definitions.note(_APPROXIMATE, event.name)
        if label := element.label:
            (draft.events.get(event.name) or draft.components[event.name])["description"] = label

    def name_families(self) -> None:
        """Make one family of the components that share a deviate, under its parameter's name."""
        taken: set[str] = set()
        for deviate, entries in self._drawn.values():
            owner = deviate.owner
            name = (
                owner.element.carried("family").get("family") if owner.kind == "parameter" else ""
            )
            if not name and len(entries) > 1:
                name = f"{owner.name} ({owner.kind})" if owner.name in taken else owner.name
            for entry in entries if name else ():
                entry["family"] = name
            taken.add(str(name))

    def _add_member(self, member: Definition, group: Definition) -> Law:
        """A member fails alone, or with any set of the others. Returns the group's law."""
        expressions, draft = self._expressions, self._draft
        if group not in self._groups:
            shares = shares_of(group, lambda factor: expressions.factor(factor, group))
            law = expressions.law(expression := distribution_of(group), group)
            self._groups[group] = law, expressions.deviate(expression), shares
        law, deviate, shares = self._groups[group]
        common = []
        for size in (size for size in shares if size > 1):
            for together in (c for c in combinations(group.members, size) if member in c):
                if together not in self._commons:
                    whom = ", ".join(other.element.required("name") for other in together)
                    name = f"{group.name} ({'common' if size == len(group.members) else whom})"
                    self._commons[together] = self._add_law(
                        draft.fresh(name), _times(shares[size], law), group.element, deviate
                    )
                common.append(self._commons[together])
        name = draft.fresh(f"{member.name} (alone)")
        alone = self._add_law(name, _times(shares[1], law), member.element, deviate)
        draft.event(member.name, {"or": [alone, *common]}, member.element)
        return law

    def _add_law(self, name: str, law: Law, origin: Element, deviate: Deviate | None) -> str:
        draft = self._draft

        def piece(role: str, law: Law, deviate: Deviate | None = None) -> str:
            return self._add_law(draft.fresh(f"{name} ({role})"), law, origin, deviate)

        if isinstance(law, float):
            return self._add_component(name, {"probability": law}, origin, deviate)
        if isinstance(law, FallingLaw):
            self._definitions.note(_FALLING, name)
            start, end = law.start * law.share, law.end * law.share
            if start == end:
                return self._add_law(name, end, origin, None)
            repaired = piece("repaired", TimeLaw({"rate": f"{law.rate!r} /h"}))
            waiting = draft.event(draft.fresh(f"{name} (not)"), {"not": [repaired]}, origin)
            early = {"and": [piece("at start", (start - end) / (1 - end)), waiting]}
            falling = draft.event(draft.fresh(f"{name} (and)"), early, origin)
            return draft.event(name, {"or": [piece("steady", end), falling]}, origin)
        if law.share != 1:
            self._definitions.note(_SHARES, name)
            inputs = [piece("factor", law.share), piece("law", replace(law, share=1.0), deviate)]
            return draft.event(name, {"and": inputs}, origin)
        carried = origin.carried("name", "test", "repair_cost")
        entry = law.keys | {"repair_cost": carried.get("repair_cost", 0)}
        if law.schedule:
            test = self._test(law.schedule, carried.get("test"), origin)
            entry["detection"] = {test: law.detection}
            entry |= {"outage": {test: f"{law.outage!r} h"}} if law.outage else {}
        return self._add_component(name, entry, origin, deviate)

    def _add_component(
        self, name: str, entry: Entry, origin: Element, deviate: Deviate | None
    ) -> str:
        if deviate:
            entry["error_factor"] = deviate.error_factor
            self._drawn.setdefault(deviate.element, (deviate, []))[1].append(entry)
        return self._draft.component(name, entry, origin)

    def _test(self, schedule: PeriodicTest, given: object, origin: Element) -> str:
        """The test with this schedule: the one that the file names, or else one for all such."""
        name = str(given) if given else self._unnamed.get(schedule) or self._name(schedule)
        if name not in self._schedules:
            self._schedules[name] = schedule
            self._draft.places["tests", name] = origin.place
            entry = self.tests.setdefault(name, {})
            entry["interval"] = f"{schedule.interval!r} h"
            if abs(schedule.first - (self._first(entry) or schedule.interval)) > INSTANT:
                entry["first"] = f"{schedule.first!r} h"
        elif self._schedules[name] != schedule:
            raise origin.error(
                f"the test {quoted(name)} has other times at {self._draft.places['tests', name]}. "
                "Make them the same, or remove this event's attributes."
            )
        return name

    def _first(self, entry: Entry) -> float:
        """The hours to the first round that a test's settings give; 0 if they give none."""
        reading = Reading(bare=False)
        start = reading.read(CalendarDate(), self._start, ()) if self._start else None
        first = reading.read(Time(), entry["first"], ()) if "first" in entry else None
        return (
            time_of(start, first) * PER_YEAR["h"]
            if first and (start or isinstance(first, float))
            else 0.0
        )

    def _name(self, schedule: PeriodicTest) -> str:
        name = f"every_{schedule.interval:.10g}h"
        if schedule.first != schedule.interval:
            name += f"_from_{schedule.first:.10g}h"
        while name in self.tests:
            name += "_"
        self._unnamed[schedule] = name
        return name


def _times(factor: float, law: Law) -> Law:
    return factor * law if isinstance(law, float) else replace(law, share=factor * law.share)
