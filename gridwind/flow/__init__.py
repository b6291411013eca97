"""The initial wind, its adjustment to the terrain, and each cell's response to the upper wind."""
