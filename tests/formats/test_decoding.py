import bz2
import gzip
import io
import lzma
import os
import re
import threading

import pytest

from certify import InputError, read_problem

SAVED_AS = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8-sig", "cp1252", "cp850", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be")
    },
    "utf-16-be marked": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "ctrl-z": lambda text: text + "\x1a",
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    **{
        f"two {packer.__name__} members": lambda text, pack=packer.compress: (
            pack(text[:99].encode()) + pack(text[99:].encode()) + bytes(8)
        )
        for packer in (gzip, bz2, lzma)
    },
}


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize("name", ["start.toml", "start.json", "free.mps", "fixed.mps", "every_form.lp"])
def test_how_a_file_is_saved_or_named_does_not_matter(read, samples, name, way):
    clean, content = read_problem(samples / name), SAVED_AS[way]((samples / name).read_text("utf-8"))
    for saved in (name, f"{name}.GZ", f"{name}.bz2", "no ending"):
        problem = read(saved, content)
        assert (problem.program, problem.x0, problem.notes) == (clean.program, clean.x0, clean.notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf \r\n", "the file is empty"),
        (b"\n\nA = 1\0\0", "line 3: there is a NUL byte"),
        ("A = 1".encode("utf-16")[:-1], "it begins as UTF-16 text"),
        (gzip.compress(b"A = 1")[:-3], "the gzip data is damaged or cut short"),
        (gzip.compress(b"A = 1")[:-8] + bytes(8), "the gzip data is damaged or cut short"),
        (gzip.compress(b" " * 2**20) * 2000, "the text is past the limit of 256 MiB"),
        (gzip.compress(b"") * 10_001, "the gzip file is past the limit of 10,000 members"),
        (bz2.compress(gzip.compress(b"A = 1")), "the file is packed with gzip inside another packing"),
        (b"PK\x03\x04", "the file is packed with zip: unpack"),
        (bz2.compress(b"A = 1")[:-3], "the bzip2 data is damaged or cut short"),
        (bz2.compress(b"A = 1") + b"BZh9 damaged member", "the bzip2 data is damaged or cut short"),
        (lzma.compress(b"A = 1") + b"a damaged member", "the xz data is damaged or cut short"),
        (lzma.compress(b" " * 2**20, preset=0) * 300, "the text is past the limit of 256 MiB"),
        (b"\n" * 8_000_001 + b"A", "the file is past the limit of 8,000,000 lines"),
        (b"var x >= 0;\n", "it does not begin as an MPS, LP, TOML or JSON file does"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(refusal, content, message):
    assert refusal("problem", content).startswith(message)


def test_a_huge_file_is_not_read_to_its_end(tmp_path):
    with open(tmp_path / "huge.mps", "wb") as file:
        file.truncate(2**30)
    with pytest.raises(InputError, match="256 MiB"):
        read_problem(tmp_path / "huge.mps")


def test_paths_that_are_no_files(tmp_path):
    for path, cause in [
        (tmp_path, "is a folder"),
        (os.devnull, "not an ordinary file"),
        (tmp_path / "absent", "No such file"),
        ("", "'': cannot read it"),
        ("a\0b", "cannot read it"),
        (0, "expected the path"),
    ]:
        with pytest.raises(InputError, match=re.escape(cause)):
            read_problem(path)


def test_a_stem_is_made_fit_to_be_a_name(read):
    assert read("a\x1bb.toml.gz", "A = [[1]]\nb = [1]\nc = [1]").name == "a\ufffdb"


def test_a_pipe_and_standard_input_are_read(samples, tmp_path, monkeypatch):
    clean, packed = read_problem(samples / "free.mps"), lzma.compress((samples / "free.mps").read_bytes())
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[packed], daemon=True).start()
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert read_problem(pipe).program == read_problem("-").program == clean.program


def test_an_endless_input_is_refused(monkeypatch):
    with open("/dev/zero") as endless:
        monkeypatch.setattr("sys.stdin", endless)
        with pytest.raises(InputError, match="256 MiB"):
            read_problem("-")
