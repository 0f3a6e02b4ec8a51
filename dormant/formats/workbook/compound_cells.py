"""The cells of a workbook that hold several values: moves, a rule, and floods by return period."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dormant.formats.tables.cells import CellReader, Compound
from dormant.formats.tables.units import is_unit
from dormant.model.errors import InputError, KeyPath, quoted
from dormant.model.records import Required
from dormant.model.values.kinds import Duration, MapOf, Number, Reading, Schema
from dormant.model.values.quantities import write_duration


@dataclass(frozen=True)
class Moves:
    """A `restore` mapping in one cell: ``6 to 1; 5 to 3``. Excel would make a time of ``6:1``."""

    mapping: MapOf

    def read(self, value: Any, path: KeyPath, reading: Reading) -> dict[str, str]:
        text = str(value).strip("{} ").lower()
        items = [] if text == "none" else re.split(r"[;,\n]", text.rstrip(";"))
        moves = [re.fullmatch(r"\s*(\d+) *(?:to|:|-?>) *(\d+)\s*", item) for item in items]
        found = {move[1]: move[2] for move in moves if move}
        if len(found) < len(moves):
            message = "is not a list of moves, one from each state. Write it as in 6 to 1; 5 to 3."
            raise InputError(f"{quoted(value)} {message}")
        return found

    def write(self, value: Mapping[Any, Any]) -> Mapping[Any, Any]:
        return value

    def schema(self) -> Schema:
        return self.mapping.schema()

    def text(self, value: Mapping[int, int]) -> str:
        return "; ".join(f"{start} to {end}" for start, end in value.items()) or "none"


class RequiredCell(Compound):
    """A required interval, which its source may follow: ``1 y (18 CFR 12.54)``."""

    number = Duration()
    no_value = ("none", "no", "never", "not required")

    def read_cell(self, value: Any, reader: CellReader) -> Required:
        if not isinstance(value, str):
            return Required(every=reader.read(value))
        value = re.sub(r"(?i)^(at least|max\.?|≤|<=) ?(?=every|\d|once|\w+(ly|al)\b)", "", value)
        parts = re.fullmatch(
            r"(.+?)(?: ?\((.*)\)|(?: ?[;:]|, | per | [-\u2013] )(.*))", value[:500]
        )
        if parts and not reader.takes(value):
            source = (parts[2] or parts[3] or "").strip()
            has_unit = replace(reader, unit=None).takes(parts[1])
            if _is_source(source, reader, has_unit):
                return Required(every=reader.read(parts[1]), source=source)
        return Required(every=reader.read(value))

    def read(self, value: Any, path: KeyPath, reading: Reading) -> Required:
        return self.read_cell(value, CellReader(self.number))

    def write(self, value: Required) -> str:
        return write_duration(value.every)

    def schema(self) -> Schema:
        return self.number.schema()


def _is_source(text: str, reader: CellReader, has_unit: bool) -> bool:
    """Whether the words after a number cite a rule, and do not go on to say how long it is."""
    first = re.split(r"[\s,;(]", text)[0]
    if is_unit(first.lower()) or reader.takes(text):
        return False
    return has_unit or bool(re.search(r"\d|[A-Z]{2}", text))


class ReturnPeriodsCell(Compound):
    """A season's flow for each return period, in one cell: ``10 y: 330; 100 y: 560``."""

    number = Number()

    def read_cell(self, value: Any, reader: CellReader) -> dict[float, float]:
        items = re.split(r"[;\n]|,\s|,(?=\d+ ?y)", str(value).strip("{}; "))
        pairs = [re.split("[:=]", item) for item in items if item.strip()]
        if not isinstance(value, str) or any(len(pair) != 2 for pair in pairs):
            message = (
                "is not a list of return periods and flows. Write it as in 10 y: 330; 100 y: 560."
            )
            raise InputError(f"{quoted(value)} {message}")
        periods = replace(reader, kind=Duration(), unit="y")
        flows = {periods.read(years.strip()): reader.read(flow.strip()) for years, flow in pairs}
        if len(flows) < len(pairs):
            raise InputError("a return period is given twice. Keep one.")
        return flows

    def read(self, value: Any, path: KeyPath, reading: Reading) -> dict[float, float]:
        return self.read_cell(value, CellReader(self.number))

    def write(self, value: Mapping[float, float]) -> dict[str, float]:
        return {write_duration(years): flow for years, flow in value.items()}

    def schema(self) -> Schema:
        return MapOf(self.number, Duration()).schema()

    def text(self, value: Mapping[str, float]) -> str:
        return "; ".join(f"{period}: {flow!r}" for period, flow in value.items())
