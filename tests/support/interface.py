"""What a program can depend on, as plain data: signatures, flags, JSON keys and CSV columns."""

import csv
import inspect


def parameters(function):
    """As in a signature, with no types: ``["model", "plan=None", "*", "at=None"]``."""
    found = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(p.startswith("*") for p in found):
            found.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        is_plain = isinstance(each.default, str | int | float | None)
        default = f"={each.default!r}" if is_plain else "=..."
        found.append(stars + each.name + ("" if each.default is each.empty else default))
    return found


def usage(command):
    """A command's flags. One that takes a value ends in ``=``."""
    options = (each for each in command.params if each.param_type_name == "option")
    return sorted(flag + ("" if o.is_flag else "=") for o in options for flag in o.opts)


def key_paths(data, path=""):
    """The path to each innermost key, such as ``runs[].seed``."""
    if isinstance(data, dict) and data:
        return set().union(*(key_paths(v, f"{path}.{k}".lstrip(".")) for k, v in data.items()))
    if isinstance(data, list) and any(isinstance(item, dict) for item in data):
        return set().union(*(key_paths(item, f"{path}[]") for item in data))
    return {path}


def columns(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))
