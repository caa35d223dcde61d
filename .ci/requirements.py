"""Prints what it takes to `build` or `run` the project, or for an extra, one requirement a line."""

import sys
import tomllib
from pathlib import Path

settings = tomllib.loads(Path("pyproject.toml").read_text())
needs = {
    "build": settings["build-system"]["requires"],
    "run": settings["project"]["dependencies"],
    **settings["project"]["optional-dependencies"],
}
print(*(need for purpose in sys.argv[1:] for need in needs[purpose]), sep="\n")
