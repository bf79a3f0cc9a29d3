"""The result model, its file formats and baselines."""
