"""Compare Hindcast's start and round trip with ipykernel's, through jupyter_client.

Usage: python kernel/clients/latency.py, with both kernels installed.
"""

import subprocess
from statistics import median
from time import perf_counter

from jupyter_client.blocking import BlockingKernelClient
from jupyter_client.manager import KernelManager

STARTS = 11
ROUND_TRIPS = 100


def add(client: BlockingKernelClient) -> None:
    """Run 1 + 1, and wait for both the reply and the end of its output."""
    reply = client.execute_interactive("1 + 1", output_hook=lambda _: None, timeout=60)
    if reply["content"]["status"] != "ok":
        raise RuntimeError(reply["content"])


def measure(kernel: str) -> tuple[float, float]:
    """Return the seconds from launch to the first result, and the median of later round trips."""
    manager = KernelManager(kernel_name=kernel)
    launched = perf_counter()
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client = manager.client()
    client.start_channels()
    try:
        client.get_iopub_msg(timeout=60)  # the welcome; wait_for_ready would add a pause of its own
        add(client)
        first = perf_counter() - launched
        trips = []
        for _ in range(ROUND_TRIPS):
            sent = perf_counter()
            add(client)
            trips.append(perf_counter() - sent)
        return first, median(trips)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def main() -> None:
    runs: dict[str, list[tuple[float, float]]] = {"hindcast": [], "python3": []}
    for _ in range(STARTS):
        for kernel, results in runs.items():  # in turn, so that both meet the same load
            results.append(measure(kernel))
    for kernel, results in runs.items():
        first, trip = (1000 * median(column) for column in zip(*results, strict=True))
        print(f"{kernel:9} first result {first:6.0f} ms   round trip {trip:5.2f} ms")


if __name__ == "__main__":
    main()
