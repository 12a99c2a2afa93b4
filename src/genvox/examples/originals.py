"""Fetching the public files of resources/originals.yaml."""

import shutil
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from genvox.core.errors import InputError
from genvox.core.home import resource
from genvox.io.atomic import atomic
from genvox.io.stamps import sha256

_ADDRESS = "https://raw.githubusercontent.com/{repository}/{commit}/{path}"
_PATIENCE_S = 60


def fetch(target: Path, copies: str | None, option: str) -> None:
    """Get the file that `target` is named after, and verify its checksum.

    Args:
        target: Where to put it. Nothing is written there unless the whole file arrives.
        copies: A folder or a web address that holds the file under that name, instead of GitHub.
        option: How the user gives `copies`, for the error message.
    """
    source = resource("originals")[target.name]
    address = public = _ADDRESS.format(**source)
    if copies and copies.startswith(("http://", "https://")):
        address = f"{copies.rstrip('/')}/{target.name}"
    elif copies:
        address = (Path(copies) / target.name).resolve().as_uri()
    remedy = f"Put a copy of {public} in a folder, and name that in {option}."
    with atomic(target) as partial:
        try:
            with urlopen(address, timeout=_PATIENCE_S) as response, partial.open("wb") as file:
                shutil.copyfileobj(response, file)
                promised = int(response.headers.get("Content-Length", 0))
        except (OSError, HTTPException) as error:
            raise InputError(f"{address}: cannot be read ({error}). {remedy}") from None
        if (size := partial.stat().st_size) < promised:
            raise InputError(f"{address}: ended after {size:,} of {promised:,} bytes. Try again.")
        if (found := sha256(partial)) != source["sha256"]:
            raise InputError(
                f"{address}: has the SHA-256 {found}, not {source['sha256']}. {remedy}"
            )
