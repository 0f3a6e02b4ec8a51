"""What people at a dam call the things in the catalog, where its tables use other words."""

import re

_PHRASES = {
    r"(radial|taint[eo]r|segment)[ -]*(arm )?gates?|^radial$|taintor": "tainter",
    r"vertical[ -]lift gates?|wheeled gates?": "fixed wheel gates",
    r"programmable (logic )?controllers?": "plc",
    r"variable[ -](frequency|speed) drives?": "vfd",
    r"power (supply|outage|failure)|loss of power|off-?site power": "grid",
    r"(hollow|fixed)[ -]cone": "jet",
    r"stop[ -]logs?": "stoplog",
    r"trash[ -]racks?": "trashrack",
    r"(hoist|lifting|winch) cables?": "wire rope",
    r"non-?return": "check",
    r"(uninterruptible|uninterruptable) grid": "ups",
}
"""Whole phrases, and the words to look for in their place. They apply in this order."""

_ALSO_CALLED = {
    r"generator(s|_set|$)": "diesel genset engine emergency backup standby edg alternator",
    r"fueling": "fuel tank",
    r"commercial_power|external_power": "grid mains utility electricity",
    r"reducer|gear_box|parallel_gears": "gearbox reducer transmission",
    r"sheave": "pulley",
    r"gage": "gauge",
    r"trunnion": "tainter",
    r"wire_rope|reducer|gear_box|brake|electric_motor|tainter.motor$|chain|sprocket": "hoist winch",
    r"wire_ropes|wire_rope_(carbon|stainless|flat)": "steel",
    r"cylinder": "ram piston servomotor",
    r"hydraulic_power_unit": "hpu powerpack",
    r"motor_control_center": "mcc centre",
    r"transfer_switch(es)?_automatic": "ats changeover",
    r"vfd|speed_drives": "vfd vsd",
    r"remote_terminal": "rtu telemetry",
    r"communication_infrastructure": "radio telephone modem telemetry",
    r"encoder|position_(indicator|gage)|selsyn": "position sensor transducer",
    r"crane": "gantry",
    r"screw_actuator|lifting_stem": "spindle",
    r"sluice_gates": "penstock",
    r"power_cable|control_cable|cables_": "wiring",
    r"hosing": "hose",
    r"piping": "pipe",
    r"pipe": "piping",
    r"seals": "gasket",
    r"galvanised": "galvanized",
    r"travelling": "traveling",
    r"frozen_to_wall|field_of_ice": "icing freezing",
    r"wedged_debris": "logs trash driftwood",
    r"operator_experience": "human error",
}
"""For the entries whose names match each pattern, more words that find them."""


def in_catalog_words(query: str) -> str:
    """The query, with everyday phrases replaced by the words that the catalog knows."""
    text = " ".join(query.casefold().split())
    for phrase, words in _PHRASES.items():
        text = re.sub(rf"\b(?:{phrase})\b", words, text)
    return text


def also_called(name: str) -> str:
    """Everyday words for the entry of this name."""
    return " ".join(words for pattern, words in _ALSO_CALLED.items() if re.search(pattern, name))
