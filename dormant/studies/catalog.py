"""Which published failure laws fit these words?"""

from dataclasses import dataclass

from dormant.model.published.catalog import CatalogEntry, search, words_not_found
from dormant.model.result import Result


@dataclass(frozen=True)
class Matches(Result):
    """What a search of the catalog found.

    Attributes
    ----------
    words : str
        The words that were looked for.
    entries : tuple of CatalogEntry
        The published estimates, closest first, with scales in years.
    not_found : tuple of str
        The words that even the closest entry does not match.
    """

    words: str
    entries: tuple[CatalogEntry, ...]
    not_found: tuple[str, ...] = ()


def catalog(words: str = "") -> Matches:
    """Search the published failure laws that a model can name.

    Parameters
    ----------
    words : str, optional
        A kind of equipment, by its everyday name or the tables' own. With none, all are listed.

    Returns
    -------
    Matches
        The entries that match the most words.

    References
    ----------
    USACE Engineering and Construction Bulletin 2025-5, tables A-1 to A-8; and M. Kalantarnia,
    thesis on spillway gate reliability, McGill University, table 3-2.

    Examples
    --------
    >>> catalog("diesel").entries[0].name
    'nav.standby_generator_set'
    >>> catalog("batteries").not_found
    ('batteries',)
    """
    found = search(words)
    return Matches(words, tuple(found), tuple(words_not_found(words, found)))
