"""The type of the arguments that the physics functions broadcast."""

from typing import Any, TypeAlias

# A number, a NumPy array, or a pandas or xarray object. The result is of the same kind.
Values: TypeAlias = Any
