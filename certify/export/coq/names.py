"""The file names that coqc accepts."""

import os
from unicodedata import ucd_3_2_0

from certify.errors import InputError


def _is_letter(character: str) -> bool:
    """By an old table, because Coq does not know the newest letters."""
    return character == "_" or ucd_3_2_0.category(character) in ("Lu", "Ll", "Lt", "Lo")


def check_coq_name(path: str) -> None:
    """Coq names a module after its file, so the name must be an identifier."""
    name = os.path.basename(path)
    stem = name.removesuffix(".v") if name.endswith(".v") else os.path.splitext(name)[0]
    allowed = "".join(c if _is_letter(c) or c in "0123456789'" else "_" for c in stem)
    if not allowed or not _is_letter(allowed[0]):
        allowed = f"proof{allowed}"
    if name != f"{allowed}.v":
        raise InputError(
            f"coqc would refuse the file name {name!r}: it needs a letter, then letters, digits or underscores, "
            f"then .v, such as {allowed}.v"
        )
