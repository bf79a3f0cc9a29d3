"""The judges of squares, discs and colours. Pure; runs in a worker."""
