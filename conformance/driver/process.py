"""A worker process that may crash or hang, and the JSON lines that pass to and from it."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import IO, Any, NoReturn, Self

from conformance.plain import blanked

Message = dict[str, Any]

# Whatever precedes this on the channel was printed while the worker's module was imported.
_GREETING = b"\0glpoint worker\n"
_HEARTBEAT = b"#"
_HEARTBEAT_SECONDS = 0.1
_EXCEPTION_STATUS = 70
_KEPT_LINES = 12
_LONGEST_LINE = 500
_GRACE_SECONDS = 1.0


class WorkerDied(Exception):
    """The worker ended: `cause` says how, and `output` holds the last lines it printed."""

    def __init__(
        self, cause: str, output: str = "", doing: str = "", *, by_exception: bool = False
    ) -> None:
        super().__init__(f"{cause}\n{output}" if output else cause)
        self.cause = cause
        self.output = output
        self.doing = doing  # what its last heartbeat said
        self.by_exception = by_exception  # Python code raised: our bug, not the driver's


class WorkerHung(Exception):
    """The worker did not answer in time, and has been killed."""

    def __init__(self, message: str, doing: str = "") -> None:
        super().__init__(message)
        self.doing = doing


class WorkerProcess:
    """The parent's side: starts ``python -m module`` without waiting for it."""

    def __init__(self, module: str, environment: Mapping[str, str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            env={**environment, "PYTHONPATH": _import_path(environment)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            # Away from the terminal, so that Ctrl-C cannot reach a worker that is starting.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin
        self._requests = self._process.stdin
        self._replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._output: deque[bytes] = deque(maxlen=_KEPT_LINES)
        self._closing = threading.Lock()
        self._closed = False
        self._reply_reader = _background(self._read_replies, self._process.stdout)
        self._output_reader = _background(self._read_output, self._process.stderr)

    @property
    def pid(self) -> int:
        return self._process.pid

    def send(self, message: Message) -> None:
        """Pass a request on. If the worker is dead, the next `receive` says so."""
        line = _encode(message)
        with contextlib.suppress(OSError, ValueError):
            self._requests.write(line)
            self._requests.flush()

    def receive(self, timeout: float) -> Message:
        """The next reply. Replies sent before a crash are all delivered first.

        The timeout starts again at each heartbeat.
        """
        timeout, doing = min(timeout, threading.TIMEOUT_MAX), ""
        try:
            while (line := self._replies.get(timeout=timeout)) and line.startswith(_HEARTBEAT):
                doing = line[1:].decode().strip() or doing
        except queue.Empty:
            self.close()
            raise WorkerHung(f"no answer within {timeout:g} s", doing) from None
        if line is None:
            self._replies.put(None)
            raise self._death(doing)
        reply: Message = json.loads(line)
        return reply

    def output(self) -> str:
        """The last lines that the worker printed; complete once it is closed."""
        lines = (line.decode(errors="replace").rstrip() for line in self._output.copy())
        return "\n".join(map(blanked, lines))

    def forget_output(self) -> None:
        self._output.clear()

    def close(self) -> None:
        """Kill the worker and whatever it started. Safe from any thread, and repeatedly."""
        with self._closing:
            if self._closed:
                return
            self._closed = True
            if sys.platform != "win32":
                with contextlib.suppress(OSError):
                    os.killpg(self.pid, signal.SIGKILL)
            self._process.kill()
            # A process stuck in a kernel driver cannot die; do not be stuck with it.
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_GRACE_SECONDS)
            with contextlib.suppress(OSError):
                self._requests.close()
            self._reply_reader.join(_GRACE_SECONDS)
            self._replies.put(None)
            self._output_reader.join(_GRACE_SECONDS)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _death(self, doing: str) -> WorkerDied:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_SECONDS)
        self.close()
        status = self._process.returncode
        output = self.output()
        # Status 1 with a traceback is an exception from before `serve` took over.
        raised = status == _EXCEPTION_STATUS or (status == 1 and '  File "' in output)
        return WorkerDied(_describe(status), output, doing, by_exception=raised)

    def _read_replies(self, channel: IO[bytes]) -> None:
        with channel:
            for line in channel:
                if line.endswith(_GREETING):
                    break
            for line in channel:
                if line.endswith(b"\n"):  # else the worker died in the middle of it
                    self._replies.put(line)
        self._replies.put(None)

    def _read_output(self, stream: IO[bytes]) -> None:
        with stream:
            while line := stream.readline(_LONGEST_LINE):
                if line.strip():
                    self._output.append(line)


class Heartbeat:
    """Call it from a worker whenever long work advances, so that slow is not taken for hung."""

    def __init__(self) -> None:
        self.channel: IO[bytes] | None = None
        self._last, self._doing = 0.0, ""

    def __call__(self, doing: str = "") -> None:
        if self.channel and (doing or time.monotonic() - self._last > _HEARTBEAT_SECONDS):
            self._last, self._doing = time.monotonic(), doing or self._doing
            self.channel.write(_HEARTBEAT + doing.encode() + b"\n")
            self.channel.flush()

    @contextlib.contextmanager
    def during(self, doing: str) -> Iterator[None]:
        before = self._doing
        self(doing)
        try:
            yield
        finally:
            self(before or "working")


heartbeat = Heartbeat()


def serve(handle: Callable[[Message], Iterable[Message]]) -> NoReturn:
    """The worker's side: send every reply that `handle` yields, until the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _crash_quietly()
    requests, replies = _take_channel()
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    _background(_read_requests, requests, inbox)
    try:
        replies.write(_GREETING)
        heartbeat.channel = replies
        while True:
            for reply in handle(json.loads(inbox.get())):
                replies.write(_encode(reply))
                replies.flush()
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
        sys.stderr.flush()
    finally:
        os._exit(_EXCEPTION_STATUS)


def _read_requests(requests: IO[bytes], inbox: queue.SimpleQueue[bytes]) -> None:
    """Runs in its own thread, so that it sees the parent die even while the driver hangs."""
    try:
        for line in requests:
            inbox.put(line)
    finally:
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)  # with whatever the driver started
        os._exit(0)  # at once: drivers crash and hang in their teardown too


def _take_channel() -> tuple[IO[bytes], IO[bytes]]:
    """Move the channel off descriptors 0 and 1, where a driver could read or print."""
    channel = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return channel


def _crash_quietly() -> None:
    if sys.platform == "win32":
        import ctypes

        no_error_dialogs = 0x0001 | 0x0002  # SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX
        ctypes.windll.kernel32.SetErrorMode(no_error_dialogs)
    else:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _import_path(environment: Mapping[str, str]) -> str:
    """This process's import path, without the working directory unless we live there."""
    home = os.path.realpath(os.path.join(os.path.dirname(__file__), os.pardir, os.pardir))
    entries = [*environment.get("PYTHONPATH", "").split(os.pathsep), *sys.path, home]
    paths = dict.fromkeys(os.path.realpath(entry) for entry in entries)
    here = os.path.realpath(os.curdir)
    return os.pathsep.join(path for path in paths if path == home or path != here)


def _describe(status: int | None) -> str:
    if status is None:
        return "stopped answering and cannot be killed"
    if status < 0:
        names = {number.value: number.name for number in signal.Signals}
        return f"killed by {names.get(-status, f'signal {-status}')}"
    # Windows reports a crash as a large status that is known by its hexadecimal form.
    return f"exited with status {status if status < 256 else f'0x{status:08X}'}"


def _encode(message: Message) -> bytes:
    return json.dumps(message).encode() + b"\n"


def _background(function: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread
