"""References by name: each must exist, and takes the spelling of its definition."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from dormant.model.errors import Fault, KeyPath, unknown


class Names:
    """The defined names of one kind. A use may differ in letter case where only one name fits."""

    def __init__(self, kind: str, names: Iterable[str], faults: list[Fault]) -> None:
        self.kind, self.names, self.faults = kind, dict.fromkeys(names), faults

    @cached_property
    def _folded(self) -> dict[str, list[str]]:
        folded: dict[str, list[str]] = {}
        for name in self.names:
            folded.setdefault(name.casefold(), []).append(name)
        return folded

    def find(self, name: str, path: KeyPath) -> str:
        """The defined name; or, after noting the fault, the name as given."""
        if name in self.names:
            return name
        matches = self._folded.get(name.casefold(), [])
        if len(matches) == 1:
            return matches[0]
        known = self.names if len(self.faults) < 100 else ()
        self.faults.append(Fault(unknown(self.kind, name, known), path))
        return name

    def resolve(self, entry: Any, fields: Iterable[str], path: KeyPath) -> Any:
        """The entry, with the names in these of its lists and mappings found."""
        changes: dict[str, Any] = {}
        for field in fields:
            used = getattr(entry, field)
            if not used or all(name in self.names for name in used):
                continue
            here = (*path, field.rstrip("_"))
            if isinstance(used, Mapping):
                changes[field] = {self.find(name, here): x for name, x in used.items()}
                if len(changes[field]) < len(used):
                    self.faults.append(Fault("a name is given twice. Keep one.", here))
            else:
                changes[field] = tuple(self.find(name, (*here, i)) for i, name in enumerate(used))
        return replace(entry, **changes) if changes else entry
