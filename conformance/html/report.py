"""report.html."""

from html import escape

from conformance.html import SIGNATURE
from conformance.results.model import Run
from conformance.results.summary import terminal_summary


def render_report(run: Run) -> str:
    summary = escape(terminal_summary(run))
    return f'<!doctype html><meta charset="utf-8">{SIGNATURE}<pre>{summary}</pre>'
