"""What every task shares: the exchange of arrays with the Go side, and the clock."""

import os
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
T = TypeVar("T")

CORES = os.cpu_count() or 1
# The same limits as on the Go side.
MAX_REPEATS = 15
ENOUGH_SECONDS = 2


@dataclass
class Outcome:
    seconds: float
    megabytes: float
    answer: Array


def read(folder: Path, name: str) -> Array:
    return np.fromfile(folder / f"{name}.f64", dtype="<f8")


def peak_megabytes(pid: int) -> float:
    """Return a process's peak resident memory, or 0 where there is no /proc to tell."""
    status = Path(f"/proc/{pid}/status")
    for line in status.read_text().splitlines() if status.exists() else []:
        if line.startswith("VmHWM:"):
            return int(line.split()[1]) * 1024 / 1e6
    return 0


def measure(work: Callable[[], T], arrange: Callable[[T], Array]) -> Outcome:
    """Time work. Arranging its result for comparison is not counted."""
    seconds: list[float] = []
    while len(seconds) < MAX_REPEATS and sum(seconds) < ENOUGH_SECONDS:
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return Outcome(statistics.median_low(seconds), peak_megabytes(os.getpid()), arrange(result))
