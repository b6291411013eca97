"""Power curves and yield."""
