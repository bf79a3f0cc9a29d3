"""Points that are looked at in parts, because of their size."""
