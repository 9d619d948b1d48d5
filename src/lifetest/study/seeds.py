"""Random streams that depend on what they are for, and on nothing else."""

import hashlib
import json

import numpy as np


def stream(seed: int, *purpose: object) -> np.random.Generator:
    """The generator for a purpose, which is anything that JSON can hold."""
    digest = hashlib.sha256(json.dumps(purpose, sort_keys=True).encode()).digest()
    return np.random.default_rng([seed, *np.frombuffer(digest, dtype="<u4").tolist()])
