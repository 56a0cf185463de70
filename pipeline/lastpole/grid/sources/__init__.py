"""Finds where the existing grid can be joined, and how much load it can take there."""
