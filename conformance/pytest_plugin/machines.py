"""Workers on several machines make one run only if they judge one driver with one suite."""

from typing import Any

from conformance import __version__
from conformance.results.formats import results_json
from conformance.results.model import DriverInfo


def difference(payload: dict[str, Any], known: DriverInfo) -> str:
    """Say why a worker's result does not belong with the earlier ones, if it does not."""
    if (version := payload.get("version", "an older one")) != __version__:
        return f"this is glpoint {__version__}, but a worker has {version}"
    if "driver" not in payload:
        return ""
    theirs = results_json.driver_from_json(payload["driver"])
    shared = [(api, theirs.apis[name]) for name, api in known.apis.items() if name in theirs.apis]
    pairs = [[f"{api.renderer}, {api.version}" for api in both] for both in shared]
    if known.apis and theirs.apis and not shared:
        pairs.append([known.name, theirs.name])
    differing = (f"{one} and {other}" for one, other in pairs if one != other)
    return next((f"the workers have different drivers: {both}" for both in differing), "")
