"""The commands on icing and ice fall."""
