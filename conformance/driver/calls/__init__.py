"""GL as the drawing code speaks it, and its implementations. Runs in a worker."""
