"""Problems in TOML and JSON, which have the same keys. No number passes through a float."""

import re
from typing import Any

from certify.errors import DataError, InputError, Place
from certify.formats.decoding import LineError
from certify.formats.outline import check_affordable, line_of
from certify.problem.model import Problem
from certify.wording import listed, quoted

KEYS = ("A", "x0", "s0", "b", "c", "step_fraction")


def read_keyed(text: str, file_format: str, name: str) -> Problem:
    check_affordable(text)
    try:
        table = _load_toml(text) if file_format == "TOML" else _load_json(text)
    except RecursionError:
        raise InputError("its brackets are nested too deeply: A is a list of rows, and a row one of numbers") from None
    if not isinstance(table, dict):
        raise InputError(f"a problem is one JSON object, with some of the keys {listed(KEYS)}")
    if {"format", "conclusion"} <= table.keys():
        raise InputError("this is a certificate, not a problem file: `certify audit` checks certificates")
    for key in table:
        if key not in KEYS:
            raise _on_its_line(text, (key,), _unknown_key(key))
    if table.get("A") is None:
        raise InputError("the matrix A is missing")
    try:
        return Problem(**table, name=name)
    except DataError as error:
        raise _on_its_line(text, error.place, str(error)) from None


def _on_its_line(text: str, place: Place, cause: str) -> InputError:
    line = line_of(text, place)
    return InputError(cause) if line is None else LineError(line, cause)


def _unknown_key(key: str) -> str:
    from difflib import get_close_matches

    by_lower_case = {known.lower(): known for known in KEYS}
    close = get_close_matches(key.lower(), by_lower_case, n=1)
    guess = f" Did you mean {by_lower_case[close[0]]}?" if close else ""
    return f"unknown key {quoted(key)}: the keys are {listed(KEYS)}.{guess}".removesuffix(".")


def _load_toml(text: str) -> object:
    import tomllib

    try:
        return tomllib.loads(text, parse_float=lambda literal: literal.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        if place := re.fullmatch(r"(?s)(.*) \(at line (\d+), column (\d+)\)", str(error)):
            raise _syntax_error(text, "TOML", int(place[2]), int(place[3]), place[1]) from None
        raise LineError(text.rstrip().count("\n") + 1, f"this is not valid TOML: {error}") from None


def _load_json(text: str) -> object:
    import json

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise _on_its_line(text, (key,), f"the key {quoted(key)} is given twice")
            table[key] = value
        return table

    try:
        return json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise _syntax_error(text, "JSON", error.lineno, error.colno, error.msg) from None


def _syntax_error(text: str, file_format: str, line: int, column: int, cause: str) -> LineError:
    """The parser's own words, the text that it stopped at, and advice on the usual slips."""
    content = text.split("\n", line)[line - 1]
    near = content[max(column - 12, 0) : column + 12].strip()
    message = f"this is not valid {file_format} at column {column}{f', near {near!r}' if near else ''}: {cause}"
    if not (character := content[column - 1 : column]).isascii():
        import unicodedata

        message += f". Retype the {unicodedata.name(character, 'character').lower()} there in plain ASCII"
    elif file_format == "JSON" and character in ("/", "#") and not content[: column - 1].strip():
        message += ". JSON has no comments, but TOML does"
    elif file_format == "JSON" and (character in ("]", "}") or "trailing comma" in cause):
        message += ". JSON allows no comma before a closing bracket"
    elif re.search(r"\d\s*/\s*\d|(?<!\d)\.\d|\d\.(?!\d)", content[max(column - 3, 0) : column + 3]):
        message += '. Put a number such as "1/3", ".5" or "2." in quotes'
    return LineError(line, message)
