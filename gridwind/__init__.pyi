from . import plots as plots
from .errors import ConvergenceError as ConvergenceError
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning

__version__: str
from .climate.observed import observed_climate as observed_climate
from .io.series import read_series as read_series
from .io.series import read_time_table as read_time_table
