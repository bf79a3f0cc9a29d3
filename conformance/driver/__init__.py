"""Everything that touches a driver: contexts, drawing and the worker process."""
