"""The project file: its schema, and reading and writing it."""
