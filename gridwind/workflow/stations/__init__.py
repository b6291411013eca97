"""A project's stations: their climates, their places, and the upper wind above them."""
