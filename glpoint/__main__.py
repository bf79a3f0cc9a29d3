"""``python -m glpoint`` is the command ``glpoint``."""

import sys
from pathlib import Path

# Python put the current folder first, where a project may have a `conformance` of its own.
if not sys.flags.safe_path and Path(sys.path[0]).resolve() != Path(__file__).resolve().parents[1]:
    del sys.path[0]

from conformance.cli import main

sys.exit(main())
