"""The four real drivers, and cases run on them through a worker."""

from contextlib import closing

from conformance.client import Client
from conformance.driver.options import DriverOptions

DRIVERS = ["llvmpipe", "softpipe", "zink", "angle"]


def options_for(driver, request):
    if driver == "angle":
        return DriverOptions(egl_library=request.getfixturevalue("angle_library"))
    return DriverOptions(driver)


def verdicts(options, names, timeout=30):
    """Run cases in this order, in one new worker."""
    with closing(Client(options, timeout)) as client:
        return {
            name: attempt.verdict for name, attempt in zip(names, client.run(names), strict=True)
        }
