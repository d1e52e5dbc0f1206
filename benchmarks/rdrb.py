"""The cost of 420 RDRB iterations on each mesh. The thesis's own code is not published."""

import time

from fspm.formats import load_root_parameters
from fspm.roots import grow_rdrb

if __name__ == "__main__":
    for mesh in ("coarse", "medium", "fine", 80):
        parameters, seconds = load_root_parameters("rdrb_box", {"rdrb.mesh": mesh}).rdrb, []
        for _ in range(3):
            start = time.perf_counter()
            nodes = len(grow_rdrb(parameters).points)
            seconds.append(time.perf_counter() - start)
        best = min(seconds)
        print(f"{mesh}: {nodes} nodes, {best:.2f} s, {1000 * best / nodes:.2f} ms per node")
