"""From a path to text: unpacking, encodings and line endings, within the limits on size."""

import codecs
import os
import re
import stat
import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, BinaryIO, NamedTuple

from certify.errors import InputError
from certify.problem.limits import MAX_BYTES, MAX_LINES

STANDARD_INPUT = "-"

_PIECE = 2**20
_MAX_MEMBERS = 10_000
_TOO_LONG = f"the text is past the limit of {MAX_BYTES // 2**20} MiB"
_PACKED = re.compile(
    rb"(?P<gzip>\x1f\x8b\x08)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<xz>\xfd7zXZ)"
    rb"|(?P<zip>PK\x03\x04)|(?P<zstd>\x28\xb5\x2f\xfd)"
)

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Without a mark, by which of the first four bytes are zero.
_ZERO_PATTERNS = {"0111": "utf-32-le", "1110": "utf-32-be", "0101": "utf-16-le", "1010": "utf-16-be"}
# Windows-1252, with its five unassigned bytes as in Latin-1, so that different names stay different.
_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


class Text(NamedTuple):
    content: str  # Each line ends in a line feed alone.
    guessed_code_page: bool


def stem_and_ending(path: str) -> tuple[str, str]:
    """As `plan` and `.mps` are of `data/plan.mps.bz2`."""
    name = "stdin" if path == STANDARD_INPUT else os.path.basename(path)
    return os.path.splitext(re.sub(r"(?i)\.(gz|bz2|xz)\Z", "", name))


def read_text(path: str) -> Text:
    data = _read_bytes(path)
    if (packed := _PACKED.match(data)) and packed.lastgroup in ("gzip", "bzip2", "xz"):
        data = _unpack(data, packed.lastgroup)
    if inner := _PACKED.match(data):
        twice = " inside another packing" if packed and packed.string is not data else ""
        raise InputError(f"the file is packed with {inner.lastgroup}{twice}: unpack it first")
    content, guessed = _decode(data)
    # DOS ends a text file with Ctrl-Z.
    content = content.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in content:
        content = content.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in content:
        raise LineError(line_at(content, content.index("\0")), "there is a NUL byte, so this is not a text file")
    if not content or content.isspace():
        raise InputError("the file is empty")
    if len(content) > MAX_LINES and content.count("\n") > MAX_LINES:
        raise InputError(f"the file is past the limit of {MAX_LINES:,} lines")
    return Text(content, guessed)


def _read_bytes(path: str) -> bytes:
    try:
        if path == STANDARD_INPUT:
            return _within_the_limit(sys.stdin.buffer)
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise InputError("it is a folder, not a file")
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)):
            raise InputError("it is not an ordinary file or a pipe")
        if status.st_size > MAX_BYTES:
            raise InputError(_TOO_LONG)
        with open(path, "rb") as file:
            return _within_the_limit(file)
    except InputError:
        raise
    except AttributeError:
        raise InputError("there is no standard input") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None


def _within_the_limit(file: BinaryIO) -> bytes:
    """A pipe may never end, and one `read` of the limit would reserve all that room at once."""
    data = b"".join(islice(iter(lambda: file.read(_PIECE), b""), MAX_BYTES // _PIECE + 1))
    if len(data) > MAX_BYTES:
        raise InputError(_TOO_LONG)
    return data


def _unpack(data: bytes, packer: str) -> bytes:
    """Every member in turn. `bz2.open` and `lzma.open` would pass over a later one that is damaged."""
    pieces: list[bytes] = []
    room, at = MAX_BYTES + 1, 0
    for _ in range(_MAX_MEMBERS):
        member, fault = _unpacker(packer)
        while not member.eof:
            if not (piece := data[at : at + _PIECE // 16]):
                raise InputError(f"the {packer} data is damaged or cut short: it ends too soon")
            try:
                pieces.append(member.decompress(piece, room))
            except fault as error:
                raise InputError(f"the {packer} data is damaged or cut short: {error}") from None
            room, at = room - len(pieces[-1]), at + len(piece)
            if not room:
                raise InputError(_TOO_LONG)
        if not (following := re.compile(rb"[^\0]").search(data, at - len(member.unused_data))):
            return b"".join(pieces)
        at = following.start()
    raise InputError(f"the {packer} file is past the limit of {_MAX_MEMBERS:,} members")


def _unpacker(packer: str) -> tuple[Any, type[Exception]]:
    """The decompressor of one member, and what it raises on bad data. Python can be built without any of them."""
    try:
        if packer == "gzip":
            import zlib

            return zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error
        if packer == "bzip2":
            import bz2

            return bz2.BZ2Decompressor(), OSError
        import lzma

        return lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=MAX_BYTES), lzma.LZMAError
    except ImportError:
        raise InputError(f"this Python cannot unpack {packer}: unpack it first") from None


def _decode(data: bytes) -> Text:
    marked = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    if wide := marked or _ZERO_PATTERNS.get("".join("0" if byte else "1" for byte in data[:4])):
        try:
            return Text(data.decode(wide), False)
        except UnicodeDecodeError as error:
            raise InputError(f"it begins as {wide[:6].upper()} text, but byte {error.start:,} is not") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return Text(data.decode(), False)
    except UnicodeDecodeError:
        # Numbers and keywords are ASCII in every code page, so the guess can change only how names are spelt.
        table = "".join(_WINDOWS_1252.get(byte, chr(byte)) for byte in range(256))
        return Text(codecs.charmap_decode(data, "strict", table)[0], True)


class LineError(InputError):
    """A fault on one line of a file, counted from 1."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line, self.cause = line, cause

    def __str__(self) -> str:
        return f"line {self.line}: {self.cause}"


def lines_of(text: str) -> Iterator[str]:
    """The lines, split a piece at a time so that a large file is not held twice."""

    def pieces() -> Iterator[list[str]]:
        start = 0
        while (end := text.find("\n", start + _PIECE)) >= 0:
            yield text[start:end].split("\n")
            start = end + 1
        yield text[start:].split("\n")

    return chain.from_iterable(pieces())


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
