"""Measures how many defects an injected fault comes out as, and fits the grouping's weights."""
