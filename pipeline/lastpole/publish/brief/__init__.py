"""The brief for cabinet: a few pages that can be edited in Word, in the study's language."""

from lastpole.publish.brief.contents import write_brief

__all__ = ["write_brief"]
