"""``python -m glpoint`` is the command ``glpoint``."""

import sys

from conformance.cli import main

sys.exit(main())
