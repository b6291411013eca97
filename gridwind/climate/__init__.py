"""Station climates, up- and downscaling, and the interpolation between stations."""
