"""``glpoint repro``."""

import os
from argparse import Namespace
from contextlib import closing
from pathlib import Path

from conformance.cases.lookup import named
from conformance.results.files.atomic import replace_files
from conformance.run.process import WorkerDied, WorkerHung
from conformance.run.settings import settings_from
from conformance.run.supervisor import DEATHS, Client, verdict_on
from conformance.worker.repro import file_name, is_untouched, sealed
from glpoint.errors import GlpointError

_LONGEST_PROGRAM = 2**24


def repro(options: Namespace) -> int:
    settings, name = settings_from(vars(options)), named(options.case).name
    path = Path(options.out or file_name(name))
    if options.out != "-" and (path.is_dir() or (options.out or "").endswith(("/", os.sep))):
        path /= file_name(name)
    if options.out != "-":
        _require_ours(path)
    with closing(Client(settings.driver, settings.timeout)) as client:
        source = sealed(_source(client, name, path.name if options.out != "-" else file_name(name)))
    if options.out == "-":
        print(source, end="")
        return 0
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_files(path.parent, {path.name: source.encode()})
    except FileExistsError:
        raise GlpointError(f"cannot write {path}: {path.parent} is not a directory") from None
    except OSError as error:
        raise GlpointError(f"cannot write {path}: {error.strerror}") from None
    print(f"Wrote {path}; the commands to build and run it are at its top.")
    return 0


def _source(client: Client, name: str, file: str, death: str = "") -> str:
    try:
        return str(client.ask({"repro": name, "file": file, "death": death})["source"])
    except (WorkerDied, WorkerHung) as error:
        verdict = verdict_on(error)
        if death or verdict.outcome not in DEATHS:
            raise GlpointError(verdict.diagnosis) from None
        return _source(client, name, file, verdict.diagnosis)


def _require_ours(path: Path) -> None:
    if not os.path.lexists(path):
        return
    if path.is_file() and not path.is_symlink():
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            if is_untouched(file.read(_LONGEST_PROGRAM)):
                return
    raise GlpointError(
        f"will not replace {path}: edited, or not written by glpoint with a checksum;"
        " move it or choose another --out"
    )
