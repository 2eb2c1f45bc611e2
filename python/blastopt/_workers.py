"""Worker processes that evaluate a function of one point.

multiprocessing's Pool hangs when a worker dies. loky does not fork, so its workers lack what a script has set up in its
modules. Neither it nor concurrent.futures can say at which point a worker died. All three take longer over each point,
as bench/python_workers.py shows.
"""

import gc
import multiprocessing
import os
import pickle
import random
import signal
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

import numpy as np

from ._functions import Abandon, Floats, numbers_of

SECONDS_BETWEEN_LOOKS = 0.05
SECONDS_TO_EXIT = 1  # For an idle worker, which may have output to flush.


class WorkerDied(BrokenProcessPool):
    pass


class WorkerTraceback(Exception):
    """Shows where in a worker an exception arose."""


@dataclass
class Parcel:
    """A forked worker just has the function. Any other gets it by value, so that lambdas and notebooks' work too."""

    function: Callable[[Floats], Any]

    def __getstate__(self) -> bytes:
        import cloudpickle

        try:
            return bytes(cloudpickle.dumps(self.function))
        except (pickle.PicklingError, TypeError) as error:
            raise TypeError(f"fun cannot be sent to workers ({error}); give workers a thread pool's map") from error

    def __setstate__(self, state: bytes) -> None:
        self.function = pickle.loads(state)


def reseed_generators() -> None:
    """Every worker starts with a copy of each generator, and would draw the same numbers from it as the others."""
    kinds = (np.random.BitGenerator, np.random.RandomState, random.Random)
    generators: list[Any] = [item for item in gc.get_objects() if issubclass(type(item), kinds)]
    for generator in generators:
        if isinstance(generator, random.Random):
            generator.seed()
        elif isinstance(generator, np.random.BitGenerator):
            with suppress(TypeError):  # Another library's may need arguments.
                generator.state = type(generator)().state
    for generator in generators:
        if isinstance(generator, np.random.RandomState):
            generator.standard_normal()  # It may have held one back from before.


def rebuilt(kind: type[BaseException], args: tuple[Any, ...], fields: dict[str, Any]) -> BaseException:
    error = kind.__new__(kind)
    error.args = args
    vars(error).update(fields)
    return error


class WithoutInit:
    """Pickle calls an exception's class with its `args`, which many a class of a user's does not take."""

    def __init__(self, error: BaseException) -> None:
        self.error = error

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuilt, (type(self.error), self.error.args, vars(self.error))


def packed(error: BaseException) -> bytes:
    """As faithful a copy as will unpickle."""
    dumps: Callable[[Any], bytes] = pickle.dumps
    if multiprocessing.get_start_method() != "fork":
        import cloudpickle

        dumps = cloudpickle.dumps
    for copy in (error, WithoutInit(error)):
        with suppress(Exception):
            if str(pickle.loads(data := dumps(copy))) == str(error):
                return data
    return dumps(RuntimeError(f"fun raised {error!r}"))


def end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.killpg(0, signal.SIGKILL)


def serve(parcel: Parcel, width: int, line: Connection) -> None:
    # In a session of its own it gets no Ctrl-C, which is the run's to handle, and one kill ends all that it started.
    os.setsid()
    threading.Thread(target=end_with_parent, daemon=True).start()
    reseed_generators()
    with suppress(EOFError):
        while point := line.recv_bytes():
            try:
                line.send(numbers_of(parcel.function(np.frombuffer(point).copy()), width))
            except BaseException as error:
                line.send((packed(error), traceback.format_exc()))


@dataclass
class Worker:
    process: BaseProcess
    line: Connection
    point: int | None = None  # The row that it is evaluating.

    def answer(self, x: Floats) -> Any:
        """Only once there is one, or the process has died."""
        try:
            reply = self.line.recv() if self.line.poll() else None
        except (EOFError, OSError):
            reply = None
        if reply is None:
            self.process.join(SECONDS_TO_EXIT)
            status = self.process.exitcode or 0
            fate = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            raise WorkerDied(f"one of the workers {fate} at the point {np.array2string(x, separator=', ')}")
        if isinstance(reply, tuple):
            raise pickle.loads(reply[0]) from WorkerTraceback("\n" + reply[1])
        return reply

    def send(self, message: bytes) -> None:
        with suppress(OSError):  # If it is dead, its answer says so.
            self.line.send_bytes(message)


class Pool:
    """Each worker has one point at a time, so a slow point holds up no other."""

    def __init__(self, function: Callable[[Floats], Any], size: int) -> None:
        self.function, self._size = function, size
        self._workers: list[Worker] = []

    def _start_worker(self, width: int) -> None:
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.Process(target=serve, args=(Parcel(self.function), width, theirs), daemon=True)
        with theirs:
            process.start()
        self._workers.append(Worker(process, ours))

    def __call__(self, rows: Floats, values: Floats, abandon: Abandon) -> None:
        values = values.reshape(len(rows), -1)
        while len(self._workers) < min(self._size, len(rows)):
            self._start_worker(values.shape[1])
        waiting = iter(range(len(rows)))
        while not abandon():
            for worker in self._workers:
                if worker.point is None and (point := next(waiting, None)) is not None:
                    worker.point = point
                    worker.send(rows[point].tobytes())
            busy = [(worker, worker.point) for worker in self._workers if worker.point is not None]
            if not busy:
                return
            ready = wait([worker.line for worker, _ in busy], SECONDS_BETWEEN_LOOKS)
            for worker, point in busy:
                # A child of a dead worker may keep its line open.
                if worker.line in ready or not (ready or worker.process.is_alive()):
                    worker.point = None
                    values[point] = worker.answer(rows[point])

    def close(self) -> None:
        idle = [worker for worker in self._workers if worker.point is None]
        deadline = time.monotonic() + SECONDS_TO_EXIT
        try:
            for worker in idle:
                worker.send(b"")
            for worker in idle:
                worker.process.join(max(0, deadline - time.monotonic()))
        finally:
            for worker in self._workers:
                worker.process.kill()
                if worker.process.pid is not None:
                    with suppress(ProcessLookupError, PermissionError):
                        os.killpg(worker.process.pid, signal.SIGKILL)
                worker.process.join()
                worker.line.close()
