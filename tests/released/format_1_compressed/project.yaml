# An illustrative project with an area and a table of stations, stored with its compressed map in format 1.
name: Stored (illustrative)
terrain: elevation.tif
roughness: 0.05
area: area.geojson
grid: {resolution: 200, levels: 8}
heights: [100]
sectors: 4
stations:
  - stations.csv
  - name: illustrative mast
    x: 499700
    y: 5599700
    crs: EPSG:32632
    height: 40
    exact: true
    other_heights: {80: 5.2}
    climate: {frequency: [15, 20, 25, 40], A: [4, 5, 5, 6], k: 2}
turbine: {power_curve: curve.csv, hub_height: 120}
output: {formats: [netcdf]}
sites:
  - {name: Summit, x: 500000, y: 5600000}
