"""A record's id is its chain's code and its place in that chain: K7M2XD-000012."""

import re
import secrets

from splinecheck.parsing.lookalikes import LOOKALIKES

_ALPHABET = "23456789ACDEFGHJKMNPQRTUVWXYZ"  # nothing that is misread on paper


def new_chain_code() -> str:
    """Draw a code. It starts with a letter that no spreadsheet takes for part of a number."""
    return secrets.choice("KMNPRT") + "".join(secrets.choice(_ALPHABET) for _ in range(5))


def record_id(chain: str, sequence: int) -> str:
    return f"{chain}-{str(sequence).zfill(6)}"


def parse_id(typed: str) -> tuple[str | None, int] | None:
    """Return the chain, which people may leave out, and the sequence."""
    match = re.fullmatch(r"(?:([0-9A-Z]+)-)?([0-9]{1,15})", typed.strip().upper().translate(LOOKALIKES))
    return (match[1], int(match[2])) if match else None
