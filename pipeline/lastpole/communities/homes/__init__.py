"""Clusters mapped homes, and sets apart those that are not worth a wire."""
