import os
import resource
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from conformance.run.workers.process import WorkerDied, WorkerHung, WorkerProcess

MODULE = "tests.run.workers.unruly_worker"
PATIENCE = 30


@pytest.fixture
def worker():
    with WorkerProcess(MODULE, os.environ) as started:
        yield started


def tell(worker, action):
    worker.send({"do": action})
    assert worker.receive(PATIENCE) == {"echo": {"do": action}}


def ends(pid):
    """Whether the process ends soon. A zombie has ended: a container may never reap it."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
        if state.strip()[:1] in (b"", b"Z"):
            return True
        time.sleep(0.01)
    return False


def test_large_messages_queue_both_ways_in_order(worker):
    messages = [{"text": f"{index}×\n" * 200_000} for index in range(3)]
    for message in messages:
        worker.send(message)
    assert [worker.receive(PATIENCE)["echo"] for _ in messages] == messages


def test_what_a_driver_prints_reaches_only_the_account_of_its_death(capfd):
    with WorkerProcess(MODULE, os.environ) as worker:
        tell(worker, "print")
        assert worker.receive(PATIENCE) == {"stdin": ""}
        tell(worker, "abort")
        with pytest.raises(WorkerDied) as death:
            worker.receive(PATIENCE)
    assert str(death.value).endswith("last words")
    assert "\x1b" not in str(death.value)
    assert len(str(death.value)) < 1000
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ("segfault", "killed by SIGSEGV"),
        ("abort", "killed by SIGABRT"),
        ("exit", "exited with status 3"),
    ],
)
def test_a_death_is_named_after_the_replies_before_it(worker, action, cause):
    tell(worker, action)
    for _ in range(2):
        with pytest.raises(WorkerDied, match=cause) as death:
            worker.receive(PATIENCE)
        assert not death.value.by_exception
        worker.send({})


def test_an_exception_is_told_from_a_crash(worker):
    tell(worker, "raise")
    with pytest.raises(WorkerDied, match="ValueError: a bug of ours") as death:
        worker.receive(PATIENCE)
    assert death.value.by_exception


def test_an_exception_on_import_is_told_from_a_crash(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "broken.py").write_text("import absent_module")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "lib")}
    with WorkerProcess("broken", environment) as worker, pytest.raises(WorkerDied) as death:
        worker.receive(PATIENCE)
    assert death.value.by_exception


def test_a_hung_worker_is_killed_with_its_children(worker):
    tell(worker, "start a child")
    child = worker.receive(PATIENCE)["pid"]
    tell(worker, "hang")
    with pytest.raises(WorkerHung, match=r"0\.1 s"):
        worker.receive(0.1)
    assert ends(worker.pid)
    assert ends(child)


def test_closing_from_another_thread_ends_a_pending_receive(worker):
    tell(worker, "hang")
    threading.Timer(0.05, worker.close).start()
    with pytest.raises(WorkerDied):
        worker.receive(PATIENCE)


def test_ctrl_c_is_left_to_the_parent(worker):
    assert os.getpgid(worker.pid) != os.getpgrp()  # so that it is safe while still starting
    tell(worker, "nothing")
    os.kill(worker.pid, signal.SIGINT)
    tell(worker, "nothing")


def test_the_core_limit_is_the_users(worker):
    tell(worker, "tell core limit")
    assert worker.receive(PATIENCE) == {"limit": [*resource.getrlimit(resource.RLIMIT_CORE)]}


def test_a_hung_worker_does_not_outlive_a_killed_parent():
    program = f"""if True:
        import os, signal
        from conformance.run.workers.process import WorkerProcess
        worker = WorkerProcess({MODULE!r}, os.environ)
        worker.send({{"do": "hang"}})
        worker.receive({PATIENCE})
        print(worker.pid, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    """
    checkout = Path(__file__).parents[3]
    parent = subprocess.run([sys.executable, "-c", program], capture_output=True, cwd=checkout)
    assert parent.returncode == -signal.SIGKILL
    assert ends(int(parent.stdout))


def test_files_in_the_working_directory_shadow_nothing(tmp_path, monkeypatch):
    for name in ("json", "conformance"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(9)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", str(tmp_path), *sys.path])
    with WorkerProcess(MODULE, {**os.environ, "PYTHONPATH": "."}) as worker:
        tell(worker, "nothing")
