"""One Jupyter client that times either kernel."""

import json
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import zmq
from harness import Outcome, peak_megabytes
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from jupyter_client.provisioning import LocalProvisioner

TIMEOUT = 30
STARTS, EARLIER_CELLS, TIMED_CELLS = 7, 300, 200


def execute(client: BlockingKernelClient, code: str) -> str:
    """Run a cell until the kernel has replied and is idle, and return what it showed."""
    request, shown = client.execute(code), ""
    while True:
        message = client.get_iopub_msg(timeout=TIMEOUT)
        if message["parent_header"].get("msg_id") != request:
            continue
        if message["msg_type"] == "execute_result":
            shown = message["content"]["data"]["text/plain"]
        if message["content"].get("execution_state") == "idle":
            break
    while (reply := client.get_shell_msg(timeout=TIMEOUT))["parent_header"]["msg_id"] != request:
        pass
    if reply["content"]["status"] != "ok":
        raise RuntimeError(f"{code}: {reply['content']}")
    return shown


class Kernel:
    """Hindcast, given its binary, or else ipykernel."""

    def __init__(self, folder: Path, hindcast: str | None) -> None:
        self.declare = ":=" if hindcast else "="
        program = [hindcast, "kernel"] if hindcast else [sys.executable, "-m", "ipykernel_launcher", "-f"]
        spec = {"argv": [*program, "{connection_file}"], "display_name": "", "language": ""}
        (folder / "timed").mkdir(exist_ok=True)
        (folder / "timed" / "kernel.json").write_text(json.dumps(spec))
        self.specs = KernelSpecManager(kernel_dirs=[str(folder)])

    @contextmanager
    def running(self) -> Iterator[tuple[BlockingKernelClient, int]]:
        """Start the kernel without the client's own waits, which would hide the kernel's time."""
        manager = KernelManager(kernel_name="timed", kernel_spec_manager=self.specs)
        manager.start_kernel()
        client = manager.blocking_client()
        try:
            client.context.setsockopt(zmq.RECONNECT_IVL, 5)
            client.start_channels(hb=False)
            deadline, asked = time.monotonic() + TIMEOUT, False
            while not client.iopub_channel.socket.poll(2):
                if time.monotonic() > deadline:
                    raise TimeoutError("the kernel did not start")
                if client.shell_channel.socket.poll(0):
                    client.get_shell_msg()
                    asked = False
                if not asked:
                    asked = bool(client.kernel_info())
            assert isinstance(manager.provisioner, LocalProvisioner) and manager.provisioner.pid
            yield client, manager.provisioner.pid
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)

    def start(self) -> Outcome:
        seconds, answers, peak = [], [], 0.0
        for _ in range(STARTS):
            began = time.perf_counter()
            with self.running() as (client, pid):
                answers.append(float(execute(client, "6 * 7")))
                seconds.append(time.perf_counter() - began)
                peak = max(peak, peak_megabytes(pid))
        return Outcome(statistics.median(seconds), peak, np.array(answers))

    def cell(self) -> Outcome:
        seconds, answers = [], []
        with self.running() as (client, pid):
            for i in range(EARLIER_CELLS):
                execute(client, f"x{i} {self.declare} {i} * 2")
            for i in range(TIMED_CELLS):
                began = time.perf_counter()
                answers.append(float(execute(client, f"x{i} + x{i + 100}")))
                seconds.append(time.perf_counter() - began)
            return Outcome(statistics.median(seconds), peak_megabytes(pid), np.array(answers))
