"""Numba kernels on plain arrays. The callers in gridwind check, convert and allocate."""
