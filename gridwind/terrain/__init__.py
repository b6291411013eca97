"""The metric grid and what lies on it: elevation, roughness, ruggedness."""
