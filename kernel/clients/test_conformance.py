"""Jupyter's own conformance suite, and the duties that need a real process."""

import itertools
import os
import signal
import subprocess
import sys

import jupyter_kernel_test
import pytest
from jupyter_client.manager import KernelManager


class TestConformance(jupyter_kernel_test.KernelTests):
    kernel_name = "hindcast"
    language_name = "go"
    file_extension = ".go"
    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "oh")'
    code_generate_error = 'panic("no")'
    code_inspect_sample = "math.Sqrt"
    code_clear_output = "display.Clear()"
    code_history_pattern = "6?*7"
    supported_history_operations = ("tail", "range", "search")
    completion_samples = ({"text": "strings.ToUpperS", "matches": {"ToUpperSpecial"}},)
    complete_code_samples = ("1", "x := 1", "func f() {}", "%who")
    incomplete_code_samples = ("func f() {", "x := 1 +", "s := `a")
    invalid_code_samples = ("x := )",)
    code_execute_result = ({"code": "6 * 7", "result": "42"}, {"code": "math.Sqrt(6.25)", "result": "2.5"})
    code_display_data = (
        {"code": 'display.Show(display.HTML("<b>a</b>"))', "mime": "text/html"},
        {"code": "display.Show(plot.New())", "mime": "image/png"},
    )
    test_pager = None  # ?name prints, which every client shows; the pager is deprecated


class TestWelcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "hindcast"
    support_iopub_welcome = True


@pytest.fixture(params=["tcp", "ipc"])
def kernel(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manager = KernelManager(kernel_name="hindcast", transport=request.param)
    manager.start_kernel()
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(timeout=30)
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def printed(client, code, **options):
    messages = []
    client.execute_interactive(code, output_hook=messages.append, timeout=30, **options)
    return "".join(m["content"].get("text", "") + m["content"].get("evalue", "") for m in messages)


def test_input_interrupts_restart_and_shutdown(kernel):
    manager, client = kernel
    ask = 'var name string\nfmt.Print("Site? ")\nfmt.Scan(&name)\nfmt.Print(name)'
    assert printed(client, ask, allow_stdin=True, stdin_hook=lambda _: client.input("Ærø")) == "Site? Ærø"

    for interrupt in (manager.interrupt_kernel, lambda: os.kill(manager.provisioner.pid, signal.SIGINT)):
        reply = client.execute_interactive(
            'fmt.Print("looping")\nfor {}',
            output_hook=lambda message, act=interrupt: message["msg_type"] == "stream" and act(),
            timeout=30,
        )
        assert reply["content"]["ename"] == "interrupted"
        assert printed(client, "fmt.Print(name)") == "Ærø"
    assert client.hb_channel.is_beating()

    manager.restart_kernel()
    client.wait_for_ready(timeout=30)
    assert "undefined: name" in printed(client, "name")
    process = manager.provisioner.process
    client.shutdown()
    assert process.wait(timeout=30) == 0


def test_run_all_stops_at_the_first_error(kernel):
    _, client = kernel
    for code in ["1", "nonsense", *["2"] * 20]:
        client.execute(code)
    replies = (client.get_shell_msg(timeout=30) for _ in itertools.count())
    statuses = (reply["content"]["status"] for reply in replies if reply["msg_type"] == "execute_reply")
    assert [next(statuses) for _ in range(22)] == ["ok", "error", *["aborted"] * 20]


def test_kernel_ends_when_its_parent_is_killed():
    parent = """
import os
from jupyter_client.manager import start_new_kernel
manager, client = start_new_kernel(kernel_name="hindcast")
client.execute("for {}")
print("started", flush=True)
os._exit(0)
"""
    # The kernel inherits the pipe, so reading it to the end waits for the kernel too.
    done = subprocess.run([sys.executable, "-c", parent], stdout=subprocess.PIPE, timeout=60, check=True)
    assert done.stdout == b"started\n"
