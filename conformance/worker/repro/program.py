"""The whole C file around a recorded body."""

import ctypes
import re
import shlex
import textwrap
from pathlib import Path
from typing import NamedTuple

import jinja2

from conformance.cases import Case
from conformance.driver.calls import fortran
from conformance.driver.calls.recorder import Made, Record
from conformance.driver.drawing.targets import SAMPLES
from conformance.driver.options import DriverOptions
from conformance.driver.session import Session
from conformance.judge.reproducer_claims import Claim
from conformance.printing import blanked
from conformance.worker.repro import SIGNATURE
from conformance.worker.repro.statements import Body, literal
from reference.scenes.atlas import PAGE
from reference.scenes.checked_aspects import Check


class Capture(NamedTuple):
    log: list[Record]
    claim: Claim | None  # None: the calls must only succeed
    diagnosis: str  # empty if nothing was wrong
    sampled: bool = False
    is_fatal: bool = False  # the driver crashes or hangs


def c_program(
    case: Case, file: str, capture: Capture, session: Session, options: DriverOptions
) -> str:
    log, claim, diagnosis, _, is_fatal = capture
    uses_fortran = any(isinstance(record, Made) and record.name == "fglPointSize" for record in log)
    binding = options.fortran_library if uses_fortran else None
    body = Body(log, claim, case.api, own_binding=binding is None)
    _, renderer, version = session.strings
    paragraphs = [
        f"{case.name[:100]}: {case.rule.statement}",
        f"Rule {case.rule.id}; {case.rule.source}.",
        f"On {renderer}, {version}: {diagnosis or 'no wrong result was seen'}.",
    ]
    environment = jinja2.Environment(
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"literal": literal, "comment": _comment, "braced": "{{{}}}".format}
    template = environment.from_string(Path(__file__).with_name("program.j2").read_text("utf-8"))
    return template.render(
        heading=[
            line for text in paragraphs for line in textwrap.wrap(text, 96, break_on_hyphens=False)
        ],
        commands=_commands(file, options, binding),
        signature=SIGNATURE,
        api=case.api,
        version=session.limits.version,
        side=PAGE,
        samples=SAMPLES * session.sampled,
        is_angle="ANGLE" in renderer,
        device=options.device,
        fortran_symbol=binding and fortran.symbol(ctypes.CDLL(binding)),
        must_be_refused=case.check is Check.REFUSED,
        is_fatal=is_fatal,
        body=body,
        statements=[part for line in body.lines for part in _wrapped(line)],
        claim=claim,
        kind=type(claim).__name__,
    )


def _commands(file: str, options: DriverOptions, binding: str | None) -> list[str]:
    libraries = [options.egl_library or "-lEGL", *filter(None, [binding])]
    folders = [f"-Wl,-rpath,{Path(path).parent}" for path in (options.egl_library, binding) if path]
    variables = ["LIBGL_ALWAYS_SOFTWARE=1", f"GALLIUM_DRIVER={options.driver}"] * (
        options.driver != "host"
    )
    return [
        shlex.join(["cc", file, "-o", "repro", *libraries, *folders]),
        " ".join([*variables, "./repro"]),
    ]


def _comment(text: str) -> str:
    """Keep text from a driver or a user inside its comment."""
    return re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)|\\$", r"\g<0> ", blanked(text)).rstrip(" \\")


def _wrapped(line: str) -> list[str]:
    if len(line) <= 98 or '"' in line:
        return [line]
    return textwrap.wrap(line, 98, subsequent_indent="  ", break_on_hyphens=False)
