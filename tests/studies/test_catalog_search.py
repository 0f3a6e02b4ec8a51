"""Finding published laws by the names that people use."""

import pytest

from dormant.model.published.catalog import search


@pytest.mark.parametrize(
    ("words", "leader"),
    [
        ("diesel", "generator"),
        ("Emergency diesel generators", "generator"),
        ("radial gate", "tainter."),
        ("Tainter gates", "tainter."),
        ("radial gate trunnion", "trunnion"),
        ("hoist motor", "electric_motor"),
        ("grid", "commercial_power"),
        ("MCC", "motor_control_center"),
        ("hydraulic ram", "cylinder"),
        ("variable frequency drive", "vfd"),
    ],
)
def test_everyday_names_lead_with_the_right_entry(words, leader):
    assert leader in search(words)[0].name


def test_the_command_says_what_the_tables_lack(cli):
    for words in ("batteries", "UPS", "stoplogs", "heater", "uninterruptible power supply"):
        assert "tables have nothing" in cli("catalog", words).stdout
        assert not search(words)
    assert 'does not match "battery"' in cli("catalog", "battery", "cable").stdout
    assert "have nothing" not in cli("catalog", "diesel", "generators").stdout
