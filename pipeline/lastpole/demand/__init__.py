"""Estimates each community's electricity demand, hour by hour, as it grows."""

from lastpole.demand.stage import estimate, typical_load, whole_load

__all__ = ["estimate", "typical_load", "whole_load"]
