"""The throughput of a sweep on one worker and on two, with all of its starting up."""

from timing import best_of

from fspm.experiments import sweep

RUNS = 24
SHORT = {"days": 50, "light.rays": 100_000}


def seconds(workers, runs=RUNS, overrides=SHORT):
    return best_of(
        1, lambda: sweep("intercrop", replicates=runs, overrides=overrides, workers=workers)
    )


if __name__ == "__main__":
    seconds(1, 1, SHORT | {"light.rays": 1000})  # any compiling
    start, _ = seconds(1, 1, {"days": 1})
    many, _ = seconds(1, 21, {"days": 1})
    print(f"A worker starts in {start:.1f} s; each further run of one day takes ", end="")
    print(f"{(many - start) / 20:.2f} s", flush=True)
    (one, serial), (two, parallel) = seconds(1), seconds(2)
    print(
        f"{RUNS} runs of {SHORT['days']} days: one worker {one:.1f} s, two {two:.1f} s; "
        f"{one / two:.2f} times the throughput. Same table: {serial.table.equals(parallel.table)}"
    )
