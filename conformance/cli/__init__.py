"""The command ``glpoint``. Each subcommand is imported only when it is used."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from conformance.cli.parser import build_parser
from conformance.errors import GlpointError

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    # No large matrix is multiplied, and numpy starts sooner without a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        options = build_parser().parse_args(arguments)
        module, function = options.handler.split(":")
        code: int = getattr(import_module(f"{__name__}.{module}"), function)(options)
        sys.stdout.flush()
        return code
    except GlpointError as error:
        print(f"glpoint: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        print("glpoint: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # as in `glpoint list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + getattr(signal, "SIGPIPE", 13)
    except OSError as error:
        print(f"glpoint: {error}", file=sys.stderr)
    except Exception:  # Python's own exit code, 1, would blame the driver
        sys.excepthook(*sys.exc_info())
        print("glpoint: this is a bug in glpoint, not in the driver", file=sys.stderr)
    return 2
