"""Splits settlements into cores, which may be wired, and scattered homes, which are not."""
