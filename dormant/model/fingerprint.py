"""The hash by which a result names the model that it came from."""

import hashlib
import json

from dormant.model.model import Model, to_data


def fingerprint(model: Model) -> str:
    """16 hex digits from all that the model says, whatever files it was read from."""
    return hashlib.sha256(json.dumps(to_data(model)).encode()).hexdigest()[:16]
