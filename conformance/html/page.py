"""Filling a template and inlining the styles and scripts, to make one offline file."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from conformance.html import SIGNATURE
from conformance.results.text import counted, printable

_FOLDER = Path(__file__).parent
_STYLES = ("theme.css", "page.css", "cases.css")
_SCRIPTS = ("dom.js", "picture.js", "plots.js", "card.js", "browser.js", "main.js")


def _readable(value: object) -> object:
    return printable(value) if type(value) is str else value


_ENVIRONMENT = Environment(
    loader=FileSystemLoader(_FOLDER / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=_readable,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
    optimized=False,  # a template is rendered once, so folding constants only costs time
)
_ENVIRONMENT.filters["counted"] = counted
_ENVIRONMENT.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}


def render(template: str, **values: object) -> str:
    return _ENVIRONMENT.get_template(template).render(
        signature=Markup(SIGNATURE), styles=_inlined(_STYLES), scripts=_inlined(_SCRIPTS), **values
    )


def _inlined(names: tuple[str, ...]) -> Markup:
    return Markup("\n".join((_FOLDER / "static" / name).read_text("utf-8") for name in names))
