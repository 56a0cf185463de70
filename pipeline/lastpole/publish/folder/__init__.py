"""Guards the output folder: the last result stays whole, and the user's own work is never lost."""

from lastpole.publish.folder.delivery import claim, replacing, staging

__all__ = ["claim", "replacing", "staging"]
