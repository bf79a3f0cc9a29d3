from contextlib import closing

import pytest

from tests.drivers import options_for
from tests.faults.bench import Bench


@pytest.fixture(scope="session")
def bench(request):
    with closing(Bench(lambda driver: options_for(driver, request))) as bench:
        yield bench
