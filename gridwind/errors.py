"""The faults that gridwind reports."""

import warnings


class InputError(ValueError):
    """A fault in the user's input. The message names the file, the place, the cause and the remedy.

    `field` is the project key at fault, such as ``stations.0.height``, where there is one.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class ConvergenceError(RuntimeError):
    """An iteration did not reach its tolerance, so there is no result."""


class InputWarning(UserWarning):
    """Something in the input that the user should know of. A run keeps these with its result."""


def warn(message: str) -> None:
    """Issue an `InputWarning`."""
    warnings.warn(message, InputWarning, stacklevel=3)
