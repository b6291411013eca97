"""The model against measurements and against WAsP: `python -m benchmarks.accuracy`."""
