"""Small Open-PSA files, built from parts; and SCRAM's answer for a file."""

import re
import shutil
import subprocess

import pytest

import dormant

TIME = "<system-mission-time/>"
needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


def tag(name, /, *content, **attributes):
    """An element. Numbers in its content become floats."""
    inside = "".join(x if isinstance(x, str) else f'<float value="{x!r}"/>' for x in content)
    pairs = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{pairs}>{inside}</{name}>"


def events(names):
    return "".join(tag("event", name=name) for name in names)


def define(kind, name, *content, **attributes):
    return tag(f"define-{kind}", *content, name=name, **attributes) + "\n"


def tree(*definitions):
    """A file whose first definition is on line 2."""
    return tag("opsa-mef", define("fault-tree", "plant", "\n", *definitions))


def lone(expression, *definitions):
    """A file whose top is the basic event `a`, which is on line 3."""
    top = define("gate", "top", events("a"))
    return tree(top, define("basic-event", "a", expression), *definitions)


def at(model, hours):
    return dormant.evaluate(model, at=f"{hours} h").point


def scram(path, hours):
    options = f"--probability true --ccf true -l 1 --mission-time {hours}"
    command = ["scram", *options.split(), path]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    return float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', run.stdout)[1])
