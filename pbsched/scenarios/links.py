"""Share links: a scenario's JSON, compressed with zlib, in URL-safe base64."""

import base64
import json
import zlib
from typing import Any

from pbsched.errors import InputError
from pbsched.model.fields import MAX_BYTES
from pbsched.scenarios import strict_json

MAX_LINK = 60_000  # Characters. Browsers and proxies refuse much longer addresses.


def pack(data: object) -> str | None:
    """Return JSON's types as a link's token, or None if that would be too long."""
    text = json.dumps(data, separators=(",", ":")).encode()
    token = base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")
    return token if len(token) <= MAX_LINK and len(text) <= MAX_BYTES else None


def unpack(token: str) -> Any:
    """Return the JSON that a link's token holds."""
    if len(token) > MAX_LINK:
        raise InputError(f"The link is longer than the limit of {MAX_LINK:,} characters.")
    unzip = zlib.decompressobj()
    # `pack` strips the padding. Two signs are always enough, and any too many are ignored.
    try:
        text = unzip.decompress(base64.urlsafe_b64decode(token + "=="), MAX_BYTES).decode()
    except (ValueError, zlib.error):
        text = ""
    if unzip.unconsumed_tail and len(text) == MAX_BYTES:
        raise InputError("The link unpacks to more than the limit of 20 MB.")
    if not text or not unzip.eof:
        raise InputError(
            "The link is damaged, perhaps cut short when it was copied. "
            "Ask for it again, or for the scenario file."
        )
    return strict_json.parse_json(text)
