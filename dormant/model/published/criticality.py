"""Failure modes and criticality classes: Patev, Putcha and Foltz, ERDC TR-05-3, chapter 3."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

from dormant.model.errors import InputError, KeyPath, quoted
from dormant.model.values.kinds import Reading, Schema


@dataclass(frozen=True)
class Criticality:
    """A class of the report's table 5: the functional criticality, then the hardware one."""

    function: int
    hardware: int

    @classmethod
    def of_order(cls, failures: int | None) -> "Criticality":
        """The class of a part that fails the top in a cut set of this size, or in none."""
        return cls(1, failures) if failures else cls(3, 3)

    @property
    def is_redundant(self) -> bool:
        return self.hardware > self.function

    @property
    def weight(self) -> float:
        """Table 6."""
        listed = {"1/1": 0.99, "1R2": 0.9, "2/2": 0.01, "3/3": 0.001}
        return listed.get(str(self), (0.7 if self.function == 1 else 0.001) ** (self.hardware - 2))

    def is_critical(self, passes_screen: bool | None) -> bool | None:
        """Whether it is on the critical items list; None where that awaits a redundancy screen."""
        if self.hardware <= 2 or self.function == 3:
            return self.hardware <= 2
        return None if passes_screen is None else not passes_screen

    def __str__(self) -> str:
        return f"{self.function}{'R' if self.is_redundant else '/'}{self.hardware}"


class CriticalityKind:
    """A class as it is typed, or as the date that a spreadsheet makes of 1/1, 2/2 or 3/3."""

    def read(self, value: Any, path: KeyPath, reading: Reading) -> Criticality:
        text = f"{value.day}/{value.month}" if isinstance(value, date) else str(value)
        text = "".join(text.upper().split())
        for level, month in enumerate(("JAN", "FEB", "MAR"), 1):
            one = f"0?{level}"
            if re.fullmatch(
                rf"{one}/{one}(/\d\d|/\d{{4}})?|\d{{4}}-{one}-{one}|{one}-{month}|{month}-{one}",
                text,
            ):
                return Criticality(level, level)
        match = re.fullmatch(r"([12])R/?([0-9]{1,4})", text)
        if not match or int(match[2]) <= int(match[1]):
            raise InputError(
                f"{quoted(value)} is not a criticality class. "
                "Write 1/1, 1R2, 1R3 and so on; 2/2, 2R3, 2R4 and so on; or 3/3."
            )
        return Criticality(int(match[1]), int(match[2]))

    def write(self, value: Criticality) -> str:
        return str(value)

    def schema(self) -> Schema:
        return {"type": "string"}


@dataclass(frozen=True)
class Mode:
    """`alpha` is its share of the component's failures, `beta` its chance of having the effect."""

    name: str
    alpha: float
    beta: float


@dataclass(frozen=True)
class Judgement:
    """What a user's table says of one component or event. `share` weighs its criticality index."""

    modes: tuple[Mode, ...] = ()
    rate: float | None = None
    time: float | None = None
    criticality: Criticality | None = None
    share: float | None = None
    passes_screen: bool | None = None
