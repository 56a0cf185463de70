"""Typed settings: `sections` declares them, and `load` fills them from `config/`."""
