"""Print the requirements of `make lowest`: what gridwind itself imports, each at its floor."""

import re
import tomllib
from pathlib import Path

EXTRAS = ("app", "cluster")  # PyWake, the extra `farm`, demands newer libraries than gridwind does
# Of the tests' own libraries, those that demand nothing newer. A test that needs another one skips.
FOR_TESTS = ("geopandas", "hypothesis", "pyamg", "pytest", "pytest-xdist", "rioxarray", "scikit-learn")

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
wanted = project["dependencies"] + [one for name in EXTRAS for one in extras[name]]
wanted += [one for one in extras["test"] if re.split(r"[^\w-]", one)[0] in FOR_TESTS]
wanted += ["pyparsing<3.3"]  # which warns of what the oldest Matplotlib calls
print("\n".join(one.replace(">=", "==") for one in wanted))
