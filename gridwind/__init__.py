"""Regional wind-potential maps from terrain, land cover and weather stations.

The public API is the list in ``__init__.pyi``. Each name is imported on first use, so that a command
pays only for the libraries it needs.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
