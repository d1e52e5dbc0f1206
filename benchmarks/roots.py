"""Root growth in daily steps beside CPlantBox, on its own files. Needs the `peers` extra."""

import gc
import tracemalloc
import warnings

from timing import best_of

import fspm
from fspm.formats import load_root_parameters
from fspm.validation.peer_roots import LONG_RUNS, cplantbox_plant, parameter_files


def by_cplantbox(path, days):
    plant = cplantbox_plant(path, seed=1)
    for _ in range(days):
        plant.simulate(1, False)
    return plant


def bytes_per_segment(parameters, days):
    """What the finished roots hold, and the most that was in use on the way."""
    gc.collect()
    tracemalloc.start()
    roots = fspm.grow_roots(parameters, days)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return kept / len(roots.segments), peak / len(roots.segments)


def compare(path, days):
    peer_time, plant = best_of(3, lambda: by_cplantbox(path, days))
    our_time, roots = best_of(7, lambda: fspm.grow_roots(path, days))
    kept, peak = bytes_per_segment(load_root_parameters(path), days)
    print(
        f"{path.stem}, {days} days\n"
        f"  CPlantBox {peer_time:7.3f} s {plant.getNumberOfSegments():9,} segments\n"
        f"  fspm      {our_time:7.3f} s {len(roots.segments):9,} segments: "
        f"{peer_time / our_time:.1f} times as fast, {kept:.0f} bytes a segment ({peak:.0f} at peak)"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", fspm.InputWarning)
    files = {path.stem: path for path in parameter_files()}
    for name, days in LONG_RUNS.items():
        compare(files[name], days)
