"""The run: from a project through tiles and their solves to the map."""
