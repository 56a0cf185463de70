"""Puts notices into words, and the weightiest first.

Each stage has a TOML file here, with a table for each of its codes:

- `level`: `assumed` is a warning where enough connections depend on it, and otherwise a note.
  `misread` says that a file may have been misread, and is always a warning. `note` never is one.
- `says`: one or two plain sentences for a director, with no name of a setting or column.
- `advice` (optional): what the analyst can do. It names the remedy.
- `weight` (optional): the share of those connections whose plan is likely to change, if below 1.

The texts take the notice's figures, `connections`, `setting`, `column` and `file` in braces.
`{x}` is rounded to three figures, or lists a few names (`{x:all}` lists all). `{x:usd}` is money,
`{x:%}` a share,
`{x:exact}` a year or an id, `{x:site|sites}` the number with its noun, and `{x:=row|rows}` the same
unrounded.
"""

from lastpole.messages.wording import advice, for_analyst, ranked, says

__all__ = ["advice", "for_analyst", "ranked", "says"]
