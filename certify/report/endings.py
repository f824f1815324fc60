"""A file's ending chooses its format."""

import os

from certify.errors import InputError

REPORTS = {".html": "html", ".htm": "html", ".tex": "latex"}
PLOTS = {".svg": "svg", ".png": "png", ".pdf": "pdf"}


def format_of(path: str, formats: dict[str, str]) -> str:
    ending = os.path.splitext(path)[1].lower()
    if ending not in formats:
        *others, last = formats
        raise InputError(f"cannot tell what to write to {path!r}: its name must end in {', '.join(others)} or {last}")
    return formats[ending]
