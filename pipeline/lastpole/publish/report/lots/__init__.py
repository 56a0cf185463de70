"""The parts of the page for bidders. All its words are translated."""
