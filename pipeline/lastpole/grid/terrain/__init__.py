"""Prices a line by the ground that it crosses: roads, slopes, water and exclusion areas."""
