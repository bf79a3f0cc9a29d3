"""A scene or a script, turned into calls. Knows no context; runs in a worker."""
