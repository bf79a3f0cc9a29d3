"""The ways in, under a name that no other project uses. The suite itself is `conformance`."""
