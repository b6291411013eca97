"""One module per file format, and the data catalogue."""
