"""Currents, voltage drop and coincident load, for village networks and MV lines alike."""
