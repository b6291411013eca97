"""The app in the web browser: a thin front on the public functions."""
