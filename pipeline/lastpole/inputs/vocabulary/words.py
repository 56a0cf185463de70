"""Looks up texts in a vocabulary, whatever their letter case, accents and punctuation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lastpole.common.schema import Bools

Texts = NDArray[np.object_]  # of str, with "" for nothing

_FEW = 200
_TO_WORDS = (
    (r"\p{Mn}", ""),
    ("%", " pct "),
    (r"([a-z]{2})([A-Z])", r"\1 \2"),
    (r"(\d)(\pL)", r"\1 \2"),
    (r"(\pL)(\d)", r"\1 \2"),
    (r"[^\pL\pN]+", " "),
)
_ASCII_TO_WORDS = [
    (pattern.replace(r"\pL\pN", "A-Za-z0-9").replace(r"\pL", "[A-Za-z]"), replacement)
    for pattern, replacement in _TO_WORDS[1:]
]


def as_words(texts: Iterable[str]) -> pa.Array:
    """Rewrites such as "PrévuLigne_33kV" as "prevu ligne 33 kv"."""
    texts = tuple(texts)
    if len(texts) <= _FEW and all(isinstance(text, str) and text.isascii() for text in texts):
        return pa.array(map(_ascii_words, texts), pa.string())
    words = pc.utf8_normalize(pa.array(texts, pa.string()), "NFKD")
    for pattern, replacement in _TO_WORDS:
        words = pc.replace_substring_regex(words, pattern, replacement)
    return pc.utf8_trim_whitespace(pc.utf8_lower(words))


def _ascii_words(text: str) -> str:
    """Does the same without Arrow, which takes milliseconds to compile the patterns anew."""
    for pattern, replacement in _ASCII_TO_WORDS:
        text = re.sub(pattern, replacement, text)
    return text.lower().strip()


@dataclass(frozen=True)
class Vocabulary:
    """Pairs of a meaning and its phrases. A text takes the first meaning that it has a phrase of.

    Phrases are regular expressions over `as_words`, parted by spaces. In them `_` is a space that
    may be left out, `*` is the rest of a word, and `~` is a gap of up to three words.
    `topic` names the table in `inputs.meanings` that can add to it.
    """

    topic: str
    rules: tuple[tuple[str, str], ...]

    def meanings(self, texts: pd.Series, mapped: Mapping[str, str] | None = None) -> Texts:
        """Looks up each text: in `mapped` as a whole, else by the rules; "" if it is unknown."""
        codes, distinct = pd.factorize(texts)
        found = np.full(len(distinct) + 1, "", dtype=object)  # the last is for NULL
        if len(distinct):
            words = as_words(distinct)
            for meaning, phrases in reversed(self.rules):
                found[:-1][_have(words, _pattern(phrases))] = meaning
            for text, meaning in (mapped or {}).items():
                found[:-1][np.asarray(pc.equal(words, as_words([text])[0]))] = meaning
        return found[codes]

    def meaning(self, text: str, mapped: Mapping[str, str] | None = None) -> str:
        """Looks up one text."""
        return self.meanings(pd.Series([text]), mapped)[0]


def first_known(best: Texts, *others: Texts | str) -> Texts:
    """Fills what is "" in `best` from each of the others in turn."""
    for other in others:
        best = np.where(best == "", other, best)
    return best


def _have(words: pa.Array, pattern: re.Pattern[str]) -> Bools:
    """Matches in Python, which keeps a compiled pattern, unless the texts are many."""
    if len(words) > _FEW:
        return np.asarray(pc.match_substring_regex(words, pattern.pattern))
    return np.array([pattern.search(text) is not None for text in words.to_pylist()])


@cache
def _pattern(phrases: str) -> re.Pattern[str]:
    pattern = re.sub(r"(?<=[a-z)\]])(?<!\\w)\*", r"\\w*", "|".join(phrases.split()))
    pattern = pattern.replace("_", " ?").replace("~", r"(?: \w+){0,3} ")
    return re.compile(rf"\b(?:{pattern})\b", re.ASCII)
