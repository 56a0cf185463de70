"""Reads the planner's files into the tables that later stages use."""

from lastpole.inputs.stage import inspect, read, read_layer

__all__ = ["inspect", "read", "read_layer"]
