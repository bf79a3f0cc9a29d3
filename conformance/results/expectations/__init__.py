"""What a run expects: baselines, skips, flakes and known defects. Any process."""
