"""Pages, built from stored results alone. Runs in the parent."""

# In the head of every page, so that a later run knows the file is its own to replace.
SIGNATURE = '<meta name="generator" content="glpoint">'
