"""The model of a run, and what follows from it. Any process."""
