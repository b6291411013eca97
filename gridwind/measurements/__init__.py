"""Analysis of series: fits, shear, turbine data, verification, long-term correction."""
