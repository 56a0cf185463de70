"""From the plan to a programme: the mini-grids' business cases, lots, years, and who pays."""

from lastpole.programme.business_case import open_accounts
from lastpole.programme.stage import prepare

__all__ = ["open_accounts", "prepare"]
