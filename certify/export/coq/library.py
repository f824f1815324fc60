"""The general theorems of proofs/coq, joined into one text, and the definitions in them that a theorem needs."""

import re
from collections.abc import Iterable
from pathlib import Path

from certify.errors import InputError

_HERE = Path(__file__).resolve().parent
_IN_WHEEL, _IN_CHECKOUT = _HERE / "theories", _HERE.parents[2] / "proofs" / "coq"
_OWN_IMPORT = re.compile(r"^From Certify Require (Import|Export) ([\w\s]+)\.$", re.MULTILINE)
_DEFINITION = re.compile(r"^(Definition|Fixpoint|Let|Record|Inductive) (\w+)(.*?)\.$", re.MULTILINE | re.DOTALL)
_MEMBER = re.compile(r"(?::=|[{;|])\s*(\w+)")  # A constructor or a field.
_COMMENT = re.compile(r"\s*\(\*.*?\*\)", re.DOTALL)


class Library:
    """These files and all that they need. Those that only define come first, and each after its imports."""

    def __init__(self, wanted: Iterable[str]) -> None:
        folder = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
        self._paths = {path.stem: path for path in folder.glob("*/*.v")}
        self._sources: dict[str, str] = {}
        for name in wanted:
            self._include(name)
        self.defining = [name for name in self._sources if self._paths[name].parent.name == "definitions"]

    def _include(self, name: str) -> None:
        if name in self._sources:
            return
        if name not in self._paths:
            raise InputError(f"this installation lacks the Coq source {name}.v: reinstall certify")
        source = self._paths[name].read_text(encoding="ascii")
        for _, needs in _OWN_IMPORT.findall(source):
            for need in needs.split():
                self._include(need)
        self._sources[name] = _OWN_IMPORT.sub(r"\1 \2.", source)

    def text(self) -> str:
        names = dict.fromkeys([*self.defining, *self._sources])
        return "\n".join(f"Module {name}.\n{self._sources[name]}End {name}.\n" for name in names)

    def definitions_behind(self, statement: str, data: Iterable[str]) -> dict[str, list[str]]:
        """By module, those that the statement names, and those that they name in turn. It goes by the words alone."""
        words, found = set(re.findall(r"\w+", statement)).difference(data), dict[str, list[str]]()
        for module in reversed(self.defining):
            for keyword, name, body in reversed(_DEFINITION.findall(_COMMENT.sub("", self._sources[module]))):
                if name in words or (keyword in ("Record", "Inductive") and words & set(_MEMBER.findall(body))):
                    found.setdefault(module, []).insert(0, name)
                    words.update(re.findall(r"\w+", body))
        return dict(reversed(found.items()))
