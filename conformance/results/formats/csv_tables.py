"""results.csv and failures.csv, in deqp-runner's formats. Case names need no quoting."""

from conformance.printing import printable
from conformance.results.model import Run


def results_csv(run: Run) -> str:
    return "".join(
        f"{printable(case.name)},{case.status},{case.seconds:.6f}\n" for case in run.cases
    )


def failures_csv(run: Run) -> str:
    return "".join(
        f"{printable(case.name)},{case.status}\n"
        for case in run.cases
        if not case.status.successful
    )
