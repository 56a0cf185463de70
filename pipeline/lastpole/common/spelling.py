"""Compares place names however they are typed."""

import re
import unicodedata

# Letters of West African alphabets that Unicode does not split into a plain letter and a mark.
_UNHOOKED = str.maketrans("ɓɗɖƙƴŋɲɛɔǝə", "bddkynneoee", "'’ʼ")  # noqa: RUF001


def plain_name(name: str) -> str:
    """Drops letter case, accents, hooks, apostrophes and spare spaces: Ɗanbatta is danbatta."""
    name = name.casefold()
    if not name.isascii():
        letters = unicodedata.normalize("NFKD", name)
        name = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(name.translate(_UNHOOKED).split())


def region_key(name: str) -> str:
    """Reduces a region's name to plain letters and digits, less a last word such as "State"."""
    name = re.sub(r" (state|province|region)$", "", plain_name(name))
    return "".join(filter(str.isalnum, name))
