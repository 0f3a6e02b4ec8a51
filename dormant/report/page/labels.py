"""The commands' wording as a document has it: "full open" for ``full_open``, and no flags."""

import re
from collections import Counter
from dataclasses import replace

from dormant.costs.assessment import Assessment
from dormant.costs.compliance import REQUIRED
from dormant.costs.terms import BUDGETS
from dormant.model.model import Model
from dormant.report import plan_words, words
from dormant.report.blocks import Block, Heading, Table

LIMITED = {
    "max_average": "average unavailability",
    "max_worst_year": "unavailability in the worst year",
    "max_peak": "peak unavailability",
    "max_yearly": "floods not passed in a year",
    "max_worst_yearly": "floods not passed in the worst year",
    "max_spending": "average test spending a year",
    "max_spending_in_year": "test spending in any one year",
}
_PHRASES = {
    "--json": "appendix B",
    " Add --regular to get its dates.": "",
    "common_cause and start_failure": "shares of common cause and chances of failing to start",
    "common_cause": "common cause",
    "lengthen service_life": "lengthen the service life",
}
_PLAN_NAMES = {"This plan": "this plan", "Schedule": "the schedule"}


def labels(model: Model) -> dict[str, str]:
    """The label of each name that reads better another way. Names that differ stay different."""
    seasons = model.flood.seasons if model.flood else ()
    names = dict.fromkeys((*model.tests, *model.events, *model.components, *seasons))
    uses = Counter(map(plan_words.label, names))
    found = {name: plan_words.label(name) for name in names if "_" in name}
    return {name: label for name, label in found.items() if uses[label] == 1}


def limited_figure(plan: Assessment, key: str, value: float) -> str:
    """A figure of the kind that a limit bounds."""
    return words.money(value, plan.model.currency) if key in BUDGETS else words.probability(value)


def _limit_texts(plan: Assessment) -> dict[str, str]:
    """Each way in which a view names a limit or a rule by its key, and the words for that."""
    texts = {f"the limit {key}": f"the limit on {figure}" for key, figure in LIMITED.items()}
    for key, value in plan.terms.limits.items():
        amount = limited_figure(plan, key, value)
        texts[plan_words.limit(plan, key)] = f"the limit of {amount} on {LIMITED[key]}"
    texts |= {f"T{text[1:]}": f"T{instead[1:]}" for text, instead in texts.items()}
    texts |= {key: texts[f"the limit {key}"] for key in plan.terms.limits}
    ruled = (rule.test for rule in plan.compliance)
    return texts | {REQUIRED + test: f"the rule for {plan_words.label(test)}" for test in ruled}


class Wording:
    """Rewords what the views wrote about a plan, whose column has this `header`."""

    def __init__(self, plan: Assessment, header: str = "This plan") -> None:
        self.plan_name = name = _PLAN_NAMES.get(header, f"the {header.lower()} plan")
        advised = {"the advised plan": name, "The advised plan": name.capitalize()}
        self._phrases = _PHRASES | advised | {"Advised:": f"{header}:"}
        self._texts = labels(plan.model) | _limit_texts(plan)
        longest_first = sorted(self._texts, key=len, reverse=True)
        self._pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first))})(?!\w)")

    def text(self, text: str) -> str:
        text = self._pattern.sub(lambda found: self._texts[found[0]], text)
        for phrase, instead in self._phrases.items():
            text = text.replace(phrase, instead)
        return text

    def block(self, block: Block) -> Block:
        if isinstance(block, Table):
            columns = [replace(column, header=self.text(column.header)) for column in block.columns]
            rows = [list(map(self.text, row)) for row in block.texts()]
            return Table(columns, rows, self.text(block.title))
        if isinstance(block, Heading):
            return Heading(self.text(block.text))
        if isinstance(block, str):  # it may begin with a name
            text = self.text(block)
            return text[:1].upper() + text[1:]
        return block
