"""Finding stored results, and replacing files safely. Any process."""
