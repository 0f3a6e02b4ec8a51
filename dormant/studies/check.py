"""Is this model sound, and what does it hold?"""

from dataclasses import dataclass, field

from dormant.availability.evaluator import Evaluator
from dormant.costs.terms import terms_of
from dormant.model.checks.cautions import cautions
from dormant.model.model import Model
from dormant.model.planning.plan import full_plan, stacked
from dormant.model.result import NOT_IN_JSON, Result
from dormant.model.tree import under


@dataclass(frozen=True)
class Check(Result):
    """`components` and `events` are counted under the top, each copied name once."""

    top: str
    components: int
    events: int
    unused: tuple[str, ...]
    tests: tuple[str, ...]
    searched: tuple[str, ...]
    warnings: tuple[str, ...]
    model: Model = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def check(model: Model) -> Check:
    terms_of(model)
    plan = full_plan(model)
    shortest = {name: min(plan[name], *model.tests[name].bounds or ()) for name in model.searched}
    Evaluator(model).check_size(stacked(model, [plan | shortest]))
    used = set(under(model.events, model.top))
    return Check(
        model.top,
        len(used & model.components.keys()),
        len(used & model.events.keys()),
        tuple(name for name in model.components if name not in used),
        tuple(model.tests),
        model.searched,
        tuple(cautions(model)),
        model,
    )
