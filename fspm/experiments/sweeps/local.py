"""Runs in processes on this machine, which talk through pipes and open no port.

`multiprocessing` would run an unguarded script again in each worker, and its pools do not outlive
a worker that dies.
"""

import math
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Lock
from typing import Any

import cloudpickle

from fspm.core.jit import thread_count
from fspm.experiments.sweeps.tasks import Outcome, Task, attempt

_ATTEMPTS = 2
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def core_count() -> int:
    """Those that this process may use, also within a container's quota."""
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        return min(thread_count(), math.ceil(quota / period))
    return int(thread_count())


def run_locally(tasks: Mapping[str, Task], cores: int) -> Iterator[tuple[str, Outcome]]:
    """Each as it ends. A worker has one thread, unless there are fewer runs than cores."""
    count = min(cores, len(tasks))
    workers = [_Worker(min(cores, core_count()) // count or 1) for _ in range(count)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(key: str) -> tuple[str, Outcome]:
        worker = idle.get()
        try:
            return key, worker.run(tasks[key])
        finally:
            idle.put(worker)

    pool = ThreadPoolExecutor(count)
    try:
        for future in as_completed([pool.submit(run, key) for key in tasks]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.dismiss()
        pool.shutdown()
        for worker in workers:
            worker.reap()


class _Worker:
    def __init__(self, threads: int) -> None:
        libraries = ("OMP", "OPENBLAS", "MKL")
        self._environment = os.environ | {f"{name}_NUM_THREADS": "1" for name in libraries}
        self._environment["NUMBA_NUM_THREADS"] = str(threads)
        self._process: Any = None
        self._dismissed, self._lock = False, Lock()

    def run(self, task: Task) -> Outcome:
        message, status = pickle.dumps(cloudpickle.dumps(task)), None
        for _ in range(_ATTEMPTS):
            with self._lock:
                if self._dismissed:
                    break
                self._process = self._process or self._start()
            try:
                self._process.stdin.write(message)
                self._process.stdin.flush()
                return pickle.load(self._process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                status = self.reap()
        return {"error": f"its worker died twice (status {status}); it may have run out of memory"}

    def _start(self) -> Any:
        return subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=self._environment,
        )

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            if self._process:
                self._process.kill()

    def reap(self) -> int | None:
        with self._lock:
            process, self._process = self._process, None
        if not process:
            return None
        with suppress(OSError), process:
            process.kill()
        return int(process.wait())


def serve() -> None:
    """A worker's life. It ends with its input, so also when the sweep is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the sweep's to answer
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a rule may print
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            parcel = pickle.load(sys.stdin.buffer)
            outcome = attempt(lambda: pickle.loads(parcel)())  # noqa: B023
            sys.stdout.flush()
            pickle.dump(outcome, answers)
            answers.flush()
