"""Distances on the ground, packed shapes, and the map of coasts and borders."""
