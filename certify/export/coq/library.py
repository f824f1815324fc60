"""The general theorems of proofs/coq, joined into one text."""

import re
from collections.abc import Iterable
from pathlib import Path

from certify.errors import InputError

_HERE = Path(__file__).resolve().parent
_IN_WHEEL, _IN_CHECKOUT = _HERE / "theories", _HERE.parents[2] / "proofs" / "coq"
_OWN_IMPORT = re.compile(r"^From Certify Require (Import|Export) ([\w\s]+)\.$", re.MULTILINE)


def library(wanted: Iterable[str]) -> str:
    """These files as modules, each after all that it needs."""
    folder = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
    paths = {path.stem: path for path in folder.glob("*/*.v")}
    modules: dict[str, str] = {}

    def include(name: str) -> None:
        if name in modules:
            return
        if name not in paths:
            raise InputError(f"this installation lacks the Coq source {name}.v: reinstall certify")
        source = paths[name].read_text(encoding="ascii")
        for _, needs in _OWN_IMPORT.findall(source):
            for need in needs.split():
                include(need)
        body = _OWN_IMPORT.sub(r"\1 \2.", source)
        modules[name] = f"Module {name}.\n{body}End {name}.\n"

    for name in wanted:
        include(name)
    return "\n".join(modules.values())
