"""Install the lowest version of every dependency that pyproject.toml allows."""

import subprocess
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
pins = [dependency.replace(">=", "==") for dependency in project["project"]["dependencies"]]
sys.exit(subprocess.call([sys.executable, "-m", "pip", "install", *pins]))
