"""Random numbers that depend on who draws them, not on the order of the calls.

A key is a 64-bit hash of a lineage: seed, plant, parent, offspring number. A draw is the hash
of a key and a counter. There is no generator state to share between threads or to save.
"""

import math
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fspm.core.jit import kernel, lean_kernel


@lean_kernel
def mix(key: Any, counter: Any) -> Any:
    """The key of the `counter`-th offspring of `key` (the SplitMix64 output function)."""
    z = np.uint64(key) + (np.uint64(counter) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@lean_kernel
def uniform(key: Any, counter: Any) -> float:
    """The `counter`-th draw of `key`, in [0, 1)."""
    return np.int64(mix(key, counter) >> np.uint64(11)) * 2.0**-53


@lean_kernel
def normal(key: Any, counter: Any) -> float:
    """The `counter`-th standard normal draw of `key`."""
    pair = mix(key, counter)
    radius = math.sqrt(-2.0 * math.log(1.0 - uniform(pair, 0)))
    return radius * math.cos(2.0 * math.pi * uniform(pair, 1))


@kernel
def _mix_each(keys: NDArray[np.uint64], counters: NDArray[np.uint64]) -> NDArray[np.uint64]:
    mixed = np.empty(len(keys), np.uint64)
    for i in range(len(keys)):
        mixed[i] = mix(keys[i], counters[i])
    return mixed


def derive(keys: Any, *labels: Any) -> Any:
    """Keys that descend from `keys` by `labels`: names, whole numbers or arrays of them."""
    for label in labels:
        if isinstance(label, str):
            label = int.from_bytes(blake2b(label.encode(), digest_size=8).digest(), "little")
        pair = np.broadcast_arrays(np.asarray(keys, np.uint64), np.asarray(label).astype(np.uint64))
        keys = _mix_each(pair[0].flatten(), pair[1].flatten()).reshape(pair[0].shape)[()]
    return keys


def draw(keys: Any, *labels: Any) -> Any:
    """One uniform number in [0, 1) for each key; the same labels give the same numbers."""
    return (derive(keys, *labels, 0) >> np.uint64(11)) * 2.0**-53
