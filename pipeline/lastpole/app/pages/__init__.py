"""The app's pages: a module for each, with the addresses that it reads from and writes to."""

from lastpole.app.pages.assembly import build

__all__ = ["build"]
