"""Small rasters for tests."""

import numpy as np
import rasterio
from affine import Affine
from pyproj import Transformer

WEST, SOUTH, SIDE = 500_000.0, 5_600_000.0, 4000.0  # in UTM zone 32


def hill(x, y):
    """Elevation at UTM positions: a hill off the middle of the test area, on a slope."""
    x, y = x - WEST, y - SOUTH
    return 100 + 0.02 * x + 0.01 * y + 150 * np.exp(-((x - 1500) ** 2 + (y - 2300) ** 2) / 700**2)


def write_raster(path, values, transform=None, crs="EPSG:32632", nodata=None, **properties):
    """Write a GeoTIFF; by default north-up over the test area. `properties` are units, scales or offsets."""
    rows, columns = values.shape
    transform = transform or Affine(SIDE / columns, 0, WEST, 0, -SIDE / rows, SOUTH + SIDE)
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, transform, values.dtype, nodata) as dataset:
        dataset.write(values, 1)
        for name, value in properties.items():
            setattr(dataset, name, [value])
    return path


def hill_pixels(crs="EPSG:32632", shape=(160, 160), margin=0.0):
    """The hill as a north-up array in any CRS, and its transform."""
    area = WEST - margin, SOUTH - margin, WEST + SIDE + margin, SOUTH + SIDE + margin
    to_crs = Transformer.from_crs(32632, crs, always_xy=True)
    west, south, east, north = to_crs.transform_bounds(*area)
    width, height = (east - west) / shape[1], (north - south) / shape[0]
    row, column = np.indices(shape) + 0.5
    x, y = to_crs.transform(west + column * width, north - row * height, direction="INVERSE")
    return hill(x, y).astype("float32"), Affine(width, 0, west, 0, -height, north)
