"""What the commands do: the project file, tiling, the run, the report."""
