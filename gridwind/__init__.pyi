from . import plots as plots
from .errors import ConvergenceError as ConvergenceError
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning

__version__: str
