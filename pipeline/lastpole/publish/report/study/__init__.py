"""The parts of the report of a study. The brief shares those that are translated."""
