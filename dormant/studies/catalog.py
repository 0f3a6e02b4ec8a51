"""Which published failure laws fit these words?"""

from dataclasses import dataclass

from dormant.model.published.catalog import CatalogEntry, search
from dormant.model.result import Result


@dataclass(frozen=True)
class Matches(Result):
    words: str
    entries: tuple[CatalogEntry, ...]


def catalog(words: str = "") -> Matches:
    """The catalog's entries that match the words best, or all of them."""
    return Matches(words, tuple(search(words)))
