"""Icing climate and ice fall."""
