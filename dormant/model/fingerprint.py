"""The hash by which a result names the model that it came from."""

import hashlib
import json

from dormant.model.model import Model, to_data


def fingerprint(model: Model) -> str:
    """16 hex digits from all that the model says, whatever files it was read from."""
    data = to_data(model)
    # Stating these defaults changes nothing, and must not change the hash of a stored model.
    for component in () if model.built else data["components"].values():
        if component.get("age") == "0 y":
            del component["age"]
    if data.get("objective", {}).get("count_tests") == "rate":
        del data["objective"]["count_tests"]
    if data.get("objective") == {}:
        del data["objective"]
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:16]
