"""Text in one spelling, to compare."""

import re
import unicodedata


def fold(text: str) -> str:
    """Lower case with no accents, single spaces and plain dashes."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", re.sub("(?=[¼½¾])", " ", re.sub("[´’]", "'", text)))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
        text = re.sub("[‐-―−]", "-", text).replace("⁄", "/")
    return " ".join(text.casefold().split())
