"""Measures the way by road to the nearest town."""
