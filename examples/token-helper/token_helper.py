#!/usr/bin/env python3
"""A token helper for carhost: signs short-lived JSON Web Tokens with a key that the back end shares.

Usage: token_helper.py KEY_FILE CAR_ID get|refresh
"""

import base64
import hmac
import json
import secrets
import sys
from datetime import datetime, timedelta, timezone
from pathlib import Path

LIFETIME = timedelta(minutes=15)


def base64url(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def sign(key: bytes, car: str, audience: str, expiry: datetime) -> str:
    claims = {"sub": car, "aud": audience, "exp": int(expiry.timestamp()), "jti": secrets.token_hex(8)}
    body = ".".join(base64url(json.dumps(part).encode()) for part in ({"alg": "HS256", "typ": "JWT"}, claims))
    return f"{body}.{base64url(hmac.digest(key, body.encode(), 'sha256'))}"


def main(key_file: Path, car: str) -> None:
    key = key_file.read_bytes().strip()
    if not key:
        sys.exit(f"{key_file} is empty")
    expiry = datetime.now(timezone.utc).replace(microsecond=0) + LIFETIME
    print(json.dumps({
        "authorization": f"Bearer {sign(key, car, 'api', expiry)}",
        "headers": {"x-car-id": car},
        "expiresAt": expiry.isoformat(),
        # A token of its own: page script sees `authorization`, and must not learn the cookie from it.
        "cookie": {"name": "session", "value": sign(key, car, "session", expiry)},
    }))


if __name__ == "__main__":
    # Signing is cheap, so both make a new token. A helper that asks a server may answer `get` from a store.
    if len(sys.argv) != 4 or sys.argv[3] not in ("get", "refresh"):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2])
