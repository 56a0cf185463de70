"""What `screen` is asked to do, and one whole run of it."""
