"""The bundled catalog of published failure laws. Its file is read when it is first needed."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher, get_close_matches
from functools import cache
from importlib.resources import files
from itertools import pairwise

from dormant.model.errors import InputError, quoted
from dormant.model.published.everyday_names import also_called, in_catalog_words
from dormant.model.records import Catalog, Component, Weibull

METHODS = {
    "flood": "expert opinion, flood projects",
    "nav": "expert opinion, navigation projects",
    "bayesian": "field data, Bayesian estimate",
    "plotted": "field data, Weibull plot",
    "curve": "expert opinion, asset management curve",
    "tainter": "yearly rate of a Tainter gate model",
}
_BULLETIN = "USACE Engineering and Construction Bulletin 2025-5"
_THESIS = "M. Kalantarnia, thesis on spillway gate reliability, McGill University"
_WORD = r"\b(?:a-\d|3-2)\b|[^\W_]+"
_SAME_WORD = 0.8
_EVERYDAY_WORD = 0.96  # so that a table's own word ranks first


@dataclass(frozen=True)
class CatalogEntry:
    """One published estimate, in years. None stands where the source gives no figure."""

    name: str
    group: str
    component: str
    source: str
    table: str
    method: str
    sample_size: int | None
    scale: float | None
    shape: float | None
    rate: float | None
    period: float | None

    @property
    def label(self) -> str:
        return f"{self.component} ({self.group})" if self.group else self.component

    @property
    def missing(self) -> list[str]:
        """What a model must give with this entry."""
        return [key for key in ("scale", "shape") if getattr(self, key) is None]


@cache
def entries() -> Mapping[str, CatalogEntry]:
    """Every entry by name, in the order of the published tables."""
    text = files("dormant.model.published").joinpath("catalog.csv").read_text(encoding="utf-8")
    return {row["name"]: _entry(row) for row in csv.DictReader(text.splitlines())}


def _entry(row: Mapping[str, str]) -> CatalogEntry:
    scale, shape, rate, period = (
        float(row[key]) if row[key] else None for key in ("scale", "shape", "rate", "period")
    )
    return CatalogEntry(
        name=row["name"],
        group=row["group"],
        component=row["component"],
        source=_BULLETIN if row["table"].startswith("A") else _THESIS,
        table=row["table"],
        method=METHODS[row["method"]],
        sample_size=int(row["sample_size"]) if row["sample_size"] else None,
        scale=1 / rate if rate else scale,
        shape=1.0 if rate else shape,
        rate=rate,
        period=period,
    )


def entry_named(name: str) -> CatalogEntry:
    if entry := entries().get(name.casefold()):
        return entry
    close = get_close_matches(name.casefold()[:100], entries(), n=1, cutoff=0.85)
    close = close or [entry.name for entry in search(name)[:1]]
    hint = f' Did you mean "{close[0]}"?' if close else ""
    raise InputError(
        f"there is no catalog entry {quoted(name)}.{hint} Find names with: dormant catalog WORDS"
    )


def catalog_law(choice: Catalog) -> Weibull:
    """The entry's law. The model gives what the source lacks, and nothing else."""
    entry = entry_named(choice.name)
    scale, shape = entry.scale or choice.scale, entry.shape or choice.shape
    if scale is None or shape is None:
        wanted = ", ".join(f"{key}: ..." for key in entry.missing)
        advice = " The bulletin recommends a shape of 3 to 4 for wear-out." if entry.scale else ""
        raise InputError(
            f'table {entry.table} gives no {" or ".join(entry.missing)} for "{entry.name}". '
            f"Write {{name: {entry.name}, {wanted}}} with your own figures.{advice}"
        )
    for key in ("scale", "shape"):
        if key not in entry.missing and getattr(choice, key) not in (None, getattr(entry, key)):
            raise InputError(
                f'table {entry.table} gives the {key} of "{entry.name}" already. '
                f"Remove {key}, or write your own law as weibull."
            )
    return Weibull(scale=scale, shape=shape)


def citation(component: Component) -> str | None:
    """Where a component's law was published; None unless it comes from the catalog."""
    if not component.catalog:
        return None
    entry = entry_named(component.catalog.name)
    sample = f"; {entry.sample_size:,} units inventoried" if entry.sample_size else ""
    own = f" It gives no {' or '.join(entry.missing)}: the model supplies that."
    text = f"{entry.source}, table {entry.table}: {entry.label}; {entry.method}{sample}."
    return text + own if entry.missing else text


def search(query: str) -> list[CatalogEntry]:
    """The entries that match the most words, closest first; all of them for no words.

    Letter case, word order, plurals, spaces within a word and slips of spelling do not matter.
    Everyday names count too.
    """
    wanted = _words(in_catalog_words(query[:200]))
    if not query.strip():
        return list(entries().values())
    ranked = []
    for entry in entries().values():
        own = _words(entry.component)
        matches = [_match(word, entry.name) for word in wanted]
        share = sum(any(_likeness(word, known) for word in wanted) for known in own) / len(own)
        ranked.append((sum(map(bool, matches)), sum(matches), share, entry))
    best = max(row[:2] for row in ranked)
    kept = [row for row in ranked if row[0] == best[0] > 0 and row[1] > best[1] - 0.1]
    return [row[3] for row in sorted(kept, key=lambda row: (-row[1], -row[2]))]


def words_not_found(query: str, found: Sequence[CatalogEntry]) -> list[str]:
    """The words of a query that the closest of the entries found does not match."""
    typed = re.findall(_WORD, in_catalog_words(query[:200]))
    return [word for word in typed if not found or not _match(_words(word)[0], found[0].name)]


def _match(word: str, name: str) -> float:
    """How well a word fits the entry of this name, from 0 to 1."""
    own, everyday = _words_of(name)
    other = max((_likeness(word, known) for known in everyday), default=0.0)
    return max(_EVERYDAY_WORD * other, *(_likeness(word, known) for known in own))


@cache
def _words_of(name: str) -> tuple[list[str], list[str]]:
    entry = entries()[name]
    words = _words(f"{entry.name} {entry.component} {entry.group} {entry.table}")
    return words + [a + b for a, b in pairwise(words)], _words(also_called(name))


def _words(text: str) -> list[str]:
    words = re.findall(_WORD, text.casefold())
    return [re.sub(r"(?<=ch)es$|(?<=x)es$|(?<=\w\w[^s])s$", "", word) for word in words]


@cache
def _likeness(word: str, known: str) -> float:
    """1 for the same word, less for a beginning or a misspelling, and 0 for another word."""
    if word == known:
        return 1.0
    if len(word) < 3 or any(map(str.isdigit, word)):
        return 0.0
    if known.startswith(word):
        return 0.95
    if abs(len(word) - len(known)) > 3 or len(set(word) - set(known)) > 2:
        return 0.0
    ratio = SequenceMatcher(None, word, known).ratio()
    return 0.8 * ratio if ratio >= _SAME_WORD else 0.0
