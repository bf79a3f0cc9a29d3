"""A worker that does on request what drivers do."""

import ctypes
import os
import resource
import subprocess
import sys

from conformance.worker.channel import serve

libc = ctypes.CDLL(None)


def handle(request):
    yield {"echo": request}
    match request.get("do"):
        case "print":
            libc.puts(b'{"forged": true}')
            libc.fflush(None)
            os.write(2, b"noise\n" * 100_000 + b"\xff\x1b[31mlast words\n")
            yield {"stdin": sys.stdin.read()}
        case "segfault":
            ctypes.string_at(8)
        case "abort":
            libc.abort()
        case "exit":
            libc.exit(3)
        case "hang":
            while True:
                libc.pause()
        case "raise":
            raise ValueError("a bug of ours")
        case "start a child":
            yield {"pid": subprocess.Popen(["sleep", "60"]).pid}
        case "tell core limit":
            yield {"limit": resource.getrlimit(resource.RLIMIT_CORE)}


if __name__ == "__main__":
    print("printed on import", end="", flush=True)
    serve(handle)
