from contextlib import closing

import pytest

from tests.faults.bench import Bench


@pytest.fixture(scope="session")
def bench():
    with closing(Bench()) as bench:
        yield bench
