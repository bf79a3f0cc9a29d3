"""``glpoint repro``."""

import os
from argparse import Namespace
from contextlib import closing
from pathlib import Path

from conformance.cases.lookup import named
from conformance.results.files.atomic import replace_files
from conformance.run.browser import reached
from conformance.run.settings import settings_from
from conformance.run.workers.process import WorkerDied, WorkerHung
from conformance.run.workers.supervisor import DEATHS, Client, verdict_on
from conformance.worker.channel import Message
from conformance.worker.repro import file_name, is_untouched, sealed
from glpoint.errors import GlpointError

_LONGEST_PROGRAM = 2**24


def repro(options: Namespace) -> int:
    settings, name = settings_from(vars(options)), named(options.case).name
    settings.driver.check_api(name.partition(".")[0])
    after = _earlier(name, options.after or [])
    if after and settings.driver.browser:
        raise GlpointError("--after is for C programs, so it cannot go with --browser")
    path = Path(options.out or file_name(name))
    if options.out != "-" and (path.is_dir() or (options.out or "").endswith(("/", os.sep))):
        path /= file_name(name)
    if options.out != "-":
        _require_ours(path)
    with reached(settings.driver) as driver, closing(Client(driver, settings.timeout)) as client:
        file = path.name if options.out != "-" else file_name(name)
        source = sealed(_source(client, {"repro": name, "file": file, "after": after}))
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
    use = "the commands to build and run it are at its top"
    print(f"Wrote {path}; {'open it in the browser' if driver.browser else use}.")
    return 0


def _earlier(name: str, lists: list[str]) -> list[str]:
    names = [named(word).name for text in lists for word in text.replace(",", " ").split()]
    api = name.partition(".")[0]
    for other in names:
        if other.partition(".")[0] != api:
            raise GlpointError(
                f"a reproducer has one API, so --after cannot take {other} for {api}"
            )
    return names


def _source(client: Client, request: Message, death: str = "") -> str:
    try:
        return str(client.ask(request | {"death": death})["source"])
    except (WorkerDied, WorkerHung) as error:
        verdict = verdict_on(error)
        if death or verdict.outcome not in DEATHS:
            raise GlpointError(verdict.diagnosis) from None
        return _source(client, request, verdict.diagnosis)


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
