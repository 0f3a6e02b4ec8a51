"""What identifies one issue of a report, and who signs it."""

from dataclasses import dataclass, field
from datetime import date


@dataclass(frozen=True)
class Signing:
    """A name that is left empty becomes a line to fill in by hand."""

    issued: date = field(default_factory=date.today)
    revision: str = "0"
    prepared_by: str = ""
    reviewed_by: str = ""
