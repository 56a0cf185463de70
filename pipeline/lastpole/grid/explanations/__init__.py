"""Puts the plan into words: each community's reason, and the run's cautions."""
