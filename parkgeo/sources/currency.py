"""The currency that prices are stated in."""

import re
from collections import Counter
from collections.abc import Iterable

from parkgeo.sources.doubts import Answer, Doubt
from parkgeo.sources.folding import fold
from parkgeo.sources.values import CODE, SYMBOL

DOLLAR = "$"
_CODES_OF = {
    **dict.fromkeys(("us$", "dollar", "dollars", "$", "¢"), "USD"),
    **dict.fromkeys(("euro", "euros", "€"), "EUR"),
    **{"ca$": "CAD", "c$": "CAD", "au$": "AUD", "a$": "AUD", "nz$": "NZD", "hk$": "HKD"},
    **{"r$": "BRL", "s$": "SGD", "zł": "PLN", "kc": "CZK", "lei": "RON", "£": "GBP"},
}
_DECIMALS = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF",
    3: "BHD IQD JOD KWD LYD OMR TND",
}
_SIGNS = {"USD": DOLLAR, "EUR": "€", "GBP": "£", "KR": "kr"}


def currency_in(text: str) -> str | None:
    """As it is to be printed: $, € or £, or else a code such as SEK. A code wins over a sign."""
    text = fold(text).replace("_", " ")
    found = re.search(CODE, text) or re.search(f"{SYMBOL}|¢", text)
    return as_printed(found[0].rstrip(".")) if found else None


def as_printed(name: str) -> str:
    code = _CODES_OF.get(name.lower(), name.upper())
    return _SIGNS.get(code, code)


def smallest_units(code: str) -> int:
    """Return how many make one of the currency, by ISO 4217: 100 for dollars, and 1 for yen."""
    return next((10**n for n, codes in _DECIMALS.items() if code.upper() in codes.split()), 100)


def main_currency(stated: Iterable[str | None]) -> tuple[str | None, tuple[Doubt, ...]]:
    """The commonest of the records' currencies, and a doubt if they have several."""
    counts = Counter(name for name in stated if isinstance(name, str))
    if len(counts) < 2:
        return next(iter(counts), None), ()
    ranked = counts.most_common()
    text = (
        f"Prices are in several currencies: {', '.join(f'{name} ({n:,})' for name, n in ranked)}. "
        f"All were read as {ranked[0][0]}, unconverted."
    )
    answer = Answer("--price X", f"gives one price to all {counts.total():,} records")
    effect = 1 - ranked[0][1] / counts.total()
    return ranked[0][0], (Doubt(text, effect, "mixed currencies", (answer,)),)
