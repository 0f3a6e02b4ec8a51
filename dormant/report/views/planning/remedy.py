"""What would bring a limit within reach, in a sentence."""

from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.studies.remedy import Remedy

_MOST_NAMED = 12


def remedy_text(remedy: Remedy, plan: str = "this plan") -> str:
    """`plan` names the plan for which the remedy was found."""
    if not remedy.components:
        reached = (
            f"{words.A_MEASURE[key]} of {words.probability(x)}" for key, x in remedy.reached.items()
        )
        return (
            f"Only redundancy will do: even if every component failed {remedy.factor:g} times less "
            f"often, {plan} would have {listed(list(reached))}."
        )
    count = len(remedy.components)
    text = (
        f"{plan[0].upper()}{plan[1:]} would meet the limit if "
        f"{listed(remedy.components, _MOST_NAMED)} {'each ' * (count > 1)}failed "
        f"{remedy.factor:g} times less often."
    )
    if count == 1:
        return text
    fewer = "No smaller set would do" if remedy.proven else "No smaller set was found that does"
    return f"{text} {fewer}, even at ten times less often."
