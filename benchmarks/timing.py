from time import perf_counter


def best_of(repeats, work):
    """The shortest time in seconds, which leaves out compiling, and the work's result."""
    times = []
    for _ in range(repeats):
        result = None  # freed before the clock starts
        start = perf_counter()
        result = work()
        times.append(perf_counter() - start)
    return min(times), result
