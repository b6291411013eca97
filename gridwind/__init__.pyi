from . import plots as plots
from .errors import ConvergenceError as ConvergenceError
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning

__version__: str
from .climate.observed import observed_climate as observed_climate
from .energy.power_curve import power_at as power_at
from .energy.production import mean_power as mean_power
from .io.climates import read_climate as read_climate
from .io.netcdf import open_map as open_map
from .io.power_curves import read_power_curve as read_power_curve
from .io.series import read_series as read_series
from .io.series import read_time_table as read_time_table
from .workflow.project.file import load_project as load_project
from .workflow.project.file import save_project as save_project
