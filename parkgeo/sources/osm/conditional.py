"""OSM's conditional values, such as "no @ (Sa 18:00-24:00; Su); yes @ (stay > 2 hours)"."""

import re
from collections.abc import Iterable, Mapping

from parkgeo.sources.street_map import Rules

# A semicolon starts a rule only where a value and an @ follow, so brackets may be missing:
# the second one in "no @ Sa; Su; yes @ Mo".
_NEXT_RULE = re.compile(r";(?=[^;@()]*@)")
_AND = re.compile(r"\s+AND\s+", re.IGNORECASE)  # in "Mo-Fr AND stay > 2 hours"


def split_conditional(text: str) -> list[tuple[str, str]]:
    """Each value with its condition, in order. Where several apply, the last one holds."""
    rules = []
    for rule in _NEXT_RULE.split(text):
        value, at, condition = rule.partition("@")
        if at:
            rules.append((value.strip(), re.sub(r"[()]", "", condition).strip(" ;")))
    return rules


def rules_of(tags: Mapping[str, str], keys: Iterable[str]) -> Rules:
    """What these keys say, given most specific first. A condition comes before its plain key."""
    rules: list[tuple[str, str]] = []
    for key in keys:
        plain = tags.get(key, "")
        for text in (tags.get(f"{key}:conditional", ""), plain):
            if "@" in text:
                rules += [(value.lower(), when) for value, when in split_conditional(text)][::-1]
        if plain and "@" not in plain:
            return (*rules, (plain.strip().lower(), ""))
    return tuple(rules)


def split_condition(condition: str) -> list[str]:
    """The parts of a condition, all of which must hold."""
    return _AND.split(condition)
