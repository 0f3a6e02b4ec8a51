"""Which of a model's components the records speak of, and what they say of each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scipy.special import chdtri

from dormant.formats.records.failure_records import FailureRecords
from dormant.formats.tables.headers import squashed
from dormant.model.checks.cautions import listed
from dormant.model.error_factors import sigma_of
from dormant.model.errors import Fault, InputError, unknown
from dormant.model.laws import hazards
from dormant.model.model import Model
from dormant.studies.fit import evidence
from dormant.studies.fit.estimates import maximum_likelihood
from dormant.studies.fit.evidence import Evidence
from dormant.studies.fit.likelihood import Lives
from dormant.studies.fit.posterior import SURPRISE


def under_model_names(
    records: FailureRecords, model: Model, component: str | None
) -> FailureRecords:
    """The records of the model's components, spelt as there. The others are left out, with a note.

    Records that name no component are those of `component`, or of the model's only one.
    """
    given = [*records.lives, *records.counts]
    names = {name: _in_model(name, model) for name in given}
    if not records.is_named and (component or len(model.components) == 1):
        meant = component or next(iter(model.components))
        names, given = {given[0]: _in_model(meant, model)}, [meant]
    if not any(names.values()):
        message = f"in {model.title}, {unknown('component', given[0], model.components)}"
        if not records.is_named and not component:
            message = 'the rows name no component. Add a column "component", or give --component.'
        raise InputError(Fault(message, place=records.source))
    found = replace(records, lives={}, counts={})
    for name, known in names.items():
        if known and records.lives:
            found.lives.setdefault(known, []).extend(records.lives[name])
        elif known:
            found.counts.setdefault(known, []).extend(records.counts[name])
    if others := [name for name, known in names.items() if not known]:
        note = f"The records of {listed(others)} are not used: the model has no such component."
        return replace(found, unread=(*found.unread, note))
    return found


def _in_model(name: str, model: Model) -> str | None:
    if name in model.components:
        return name
    alike = [known for known in model.components if squashed(known) == squashed(name)]
    return alike[0] if len(alike) == 1 else None


def evidence_in(records: FailureRecords, names: Sequence[str], model: Model) -> dict[str, Evidence]:
    """What the records say of these components. Raises `InputError` with every fault found."""
    found, faults = {}, []
    if certain := [name for name in names if not sigma_of(model, name)]:
        message = (
            f"the model has no doubt about {listed(certain)}, so no record can change it. Give an "
            "error_factor above 1 there, or give --error-factor, such as 3."
        )
        raise InputError(Fault(message, place=model.source.name))
    for name in names:
        try:
            if records.counts:
                own, notes = evidence.from_counts(model, name, records.counts[name]), []
            else:
                lives = Lives.of(records.lives[name])
                own, notes = evidence.from_lives(model, name, lives), [*_shape(model, name, lives)]
        except InputError as error:
            faults += [replace(f, place=f.place or records.source) for f in error.faults]
            continue
        if own.failures and model.components[name].start_failure:
            notes.append(
                "Its start_failure is not updated: leave such failures out of the records."
            )
        found[name] = replace(own, notes=(*own.notes, *notes))
    if faults:
        raise InputError(*faults)
    return found


def _shape(model: Model, name: str, lives: Lives) -> Iterator[str]:
    """A factor cannot mend a wrong shape."""
    (law,) = hazards(model.aged(name))
    fitted = maximum_likelihood(lives, 0.9) if lives.failures > 2 and not law.location else None
    if fitted:
        best, given = (lives.profile_of_shape(math.log(x)) for x in (fitted.shape, law.shape))
        if 2 * (best - given) > chdtri(1, SURPRISE):
            yield (
                f"The ages at failure contradict the model's shape of {law.shape:g}: they show "
                f"about {fitted.shape:.2g}. A factor cannot mend that. Try a fit without --prior."
            )
