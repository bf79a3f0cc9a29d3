"""The front end for pytest. Runs in the parent."""
