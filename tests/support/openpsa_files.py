"""Small Open-PSA files, built from parts; and SCRAM's answer for a file."""

import random
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import dormant
from dormant.model.records import Component, Objective, Weibull
from tests.support.random_models import random_model

WEIBULL = Weibull(scale=9, shape=2.5, location=1)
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


def writable_model(seed):
    """A random tree, with copies of every kind, over components that the format can express."""
    model, rng = random_model(seed), random.Random(seed)
    components = {
        name: rng.choice(
            [
                Component(probability=rng.random() / 4),
                Component(weibull=WEIBULL, start_failure=0.03),
                Component(rate=0.2, revealed=True, repair_time=0.5),
                *[Component(rate=0.2, detection={t: rng.choice([1, 0.7])}) for t in model.tests],
                *[Component(rate=0.1, coverage={t: 0.8}) for t in model.tests],
            ]
        )
        for name in model.components
    }
    return replace(model, components=components, service_life=6, flood=None, objective=Objective())
