"""The two tables in which KING lists relatives."""

import re
from pathlib import Path

_NAME = re.compile(r"(?P<stem>.+\.kin)(?P<between>0?)(?P<packing>\.\w+)?")


def other_half(path: str) -> str | None:
    """The .kin file beside a .kin0 file, or the .kin0 beside a .kin, if it is there."""
    if not (name := _NAME.fullmatch(path)):
        return None
    other = name["stem"] + ("" if name["between"] else "0")
    spellings = [other + packing for packing in (name["packing"] or "", "", ".gz")]
    return next((each for each in spellings if Path(each).is_file()), None)
