"""Whole seasons: time by phase, the share in kernels, and 100 plants against 1,000.

Each season runs in a process of its own, after a short one that loads the kernels. Name stands
to run only those. `intercrop-1000` is not run by default: it takes about a quarter of an hour.
"""

import cProfile
import json
import os
import pstats
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import fspm


def barley(width, length):
    crop = {"species": "barley", "density": "250 / m^2", "row_spacing": "12.5 cm"}
    return {"start": "2008-04-01", "days": 90, "crop": [crop]}, {"field.size": [width, length]}


STANDS = {
    "intercrop": ("intercrop", {}),
    "barley-100": barley("1 m", "0.4 m"),
    "barley-1000": barley("2 m", "2 m"),
    "intercrop-1000": ("intercrop", {"field.size": ["2.7 m", "24 m"]}),
}
UNPROFILED = "barley-100"
"""So that the profiler's cost counts against the larger stand"""

PHASES = {
    "tracing rays": [("illumination", "trace")],
    "building the scene and handing out light": [("canopy", "illuminate")],
    "root growth": [("rooting", "grow_roots"), ("rooting", "ask_for_roots")],
    "shoot rules and carbon": [("crop", "advance")],
    "photosynthesis and transpiration": [("ground", "begin_day")],
    "soil": [("ground", "end_day")],
    "daily records": [("simulation", "_record")],
}
PART_OF = {
    "tracing rays": "building the scene and handing out light",
    "root growth": "shoot rules and carbon",
}


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def timed(work):
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def kernel_places():
    """numba reports a kernel to the profiler as if it were its Python source."""
    modules = [module for name, module in sys.modules.items() if name.startswith("fspm.")]
    codes = [v.py_func.__code__ for m in modules for v in vars(m).values() if hasattr(v, "py_func")]
    return {(code.co_filename, code.co_name) for code in codes}


def shares(profile, seconds):
    entries, kernels = pstats.Stats(profile).stats, kernel_places()
    own = {(file, name): times[2] for (file, _, name), times in entries.items()}
    whole = {(Path(file).stem, name): times[3] for (file, _, name), times in entries.items()}
    phases = {phase: sum(whole[place] for place in places) for phase, places in PHASES.items()}
    for part, phase in PART_OF.items():
        phases[phase] -= phases[part]
    phases["the rest"] = seconds - sum(phases.values())
    in_kernels = sum(time for place, time in own.items() if place in kernels)
    in_libraries = sum(
        time for (file, name), time in own.items() if file == "~" and "numpy" in name
    )
    kinds = {"numba kernels": in_kernels, "NumPy's named C functions": in_libraries}
    kinds["Python, and NumPy's operators"] = seconds - in_kernels - in_libraries
    return {"phases": phases, "kinds": kinds}


def measure(name):
    source, overrides = STANDS[name]
    small = {"days": 25, "light.rays": 1000, "soil.cell": "25 cm"}
    warm = fspm.load_scenario(STANDS["barley-100"][0] if "barley" in name else source, small)
    fspm.Simulation(warm).run()
    found = {"at_start": peak_megabytes()}

    def season():
        simulation = fspm.Simulation(fspm.load_scenario(source, overrides))
        return simulation, simulation.run()

    profile = cProfile.Profile()
    seconds, (simulation, result) = timed(
        season if name == UNPROFILED else lambda: profile.runcall(season)
    )
    found |= {"seconds": seconds, "peak": peak_megabytes(), "days": simulation.day}
    found["plants"] = len(simulation.plants)
    found["segments"] = sum(len(roots.segments) for roots in result.roots.values())
    with TemporaryDirectory() as folder:
        checkpoint = Path(folder, "checkpoint.fspm")
        found["saving"], _ = timed(lambda: fspm.save_checkpoint(simulation, checkpoint))
        found["saved"] = checkpoint.stat().st_size / 1e6
        found["writing"], _ = timed(lambda: fspm.write_results(result, folder))
    found["peak_with_files"] = peak_megabytes()
    return found | ({} if name == UNPROFILED else shares(profile, seconds))


def show(name, found):
    print(
        "{0}: {plants:,} plants, {days} days, {segments:,} root segments\n"
        "  season {seconds:.1f} s; peak {peak:,.0f} MB, of which {at_start:.0f} before it began\n"
        "  writing the results {writing:.1f} s; peak by then {peak_with_files:,.0f} MB\n"
        "  the last day's checkpoint {saving:.2f} s, {saved:,.0f} MB".format(name, **found)
    )
    for part in ("phases", "kinds"):
        for label, seconds in found.get(part, {}).items():
            print(f"    {label:42} {seconds:6.1f} s {100 * seconds / found['seconds']:5.1f} %")
        print(end="\n" * (part in found), flush=True)


def compare(small, large):
    def growth(found):
        return found["peak"] - found["at_start"]

    print(
        f"Ten times the plants: {large['seconds'] / small['seconds']:.1f} times the time, "
        f"{large['peak'] / small['peak']:.1f} times the peak memory, and "
        f"{growth(large) / growth(small):.1f} times what the season adds to it"
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--alone"]:
        print(json.dumps(measure(sys.argv[2])))
        sys.exit()
    results = {}
    environment = os.environ | {"NUMBA_ENABLE_SYS_MONITORING": "1"}  # for Python 3.12 and later
    for name in sys.argv[1:] or list(STANDS)[:3]:
        command = [sys.executable, __file__, "--alone", name]
        results[name] = json.loads(subprocess.check_output(command, env=environment))
        show(name, results[name])
    if {"barley-100", "barley-1000"} <= results.keys():
        compare(results["barley-100"], results["barley-1000"])
