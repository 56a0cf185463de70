"""The type and meaning of every setting, with a module for each stage or subject."""
