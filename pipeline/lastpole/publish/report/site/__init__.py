"""The parts of a site sheet: all that a result holds about one community."""
