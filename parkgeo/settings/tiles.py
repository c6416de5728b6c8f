"""A tile server's address, which often holds a key that no shared file may carry."""

import re

KEY = "{key}"
"""Stands in an address for the key, which the map then asks its reader for."""

_ADDRESS = r"https?://(?=.*{z})(?=.*{x})(?=.*{-?y})([^\s{}]|{([szxyr]|-y|key)})+"
_LOGIN = re.compile(r"(?<=://)[^/?#]+(?=@)")
_NAMED_KEY = re.compile(
    r"([?&](?:[^=&]*(?:key|token|secret|sig|auth|pass|code|access|credential|app_?id|connectid)"
    r"[^=&]*|tk|ak|k)=)[^&]+",
    re.IGNORECASE,
)
_UNNAMED_KEY = re.compile(
    r"[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\w-]*(?=[a-z]*\d)[a-z\d]{20,}[\w-]*", re.IGNORECASE
)
"""A UUID, or a long run of letters and digits."""


def parse_tiles(value: object) -> object:
    if not re.fullmatch(f"osm|{_ADDRESS}", str(value)):
        raise ValueError(
            "write osm, or a tile server's web address with {z}, {x} and {y} or {-y} in it"
        )
    return value


def without_key(address: str) -> str:
    """Return the address with `KEY` in place of whatever may be secret."""
    address = _NAMED_KEY.sub(rf"\1{KEY}", _LOGIN.sub(KEY, address))
    # Beside a named key, a long code is the name of a style.
    return address if KEY in address else _UNNAMED_KEY.sub(KEY, address)


def host_of(address: str) -> str:
    return re.split("[/?#]", address.partition("://")[2])[0].rpartition("@")[2].lower()


def needs_website(address: str) -> bool:
    """OpenStreetMap requires a Referer, which a page that is opened from disk cannot send."""
    return address == "osm" or f".{host_of(address)}".endswith(".openstreetmap.org")
