"""Searches for the forest of new lines with the greatest net saving."""
