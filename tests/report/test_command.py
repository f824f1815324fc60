import json
import os
import shutil
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import pytest

from certify.report import html


def test_without_a_certificate_it_proves_what_its_instructions_reproduce(cli):
    code, out, _ = cli("report", "-o", "proof.tex", "--json")
    assert (code, json.loads(out)["verdict"], os.listdir()) == (0, "proved", ["proof.tex"])
    assert cli("nonconvergence", "-o", "certificate.json")[0] == 0
    digest = sha256(Path("certificate.json").read_bytes()).hexdigest()
    assert digest in Path("proof.tex").read_text().replace(r"\penalty500{}", "")


def test_another_process_writes_the_same_bytes(tmp_path, samples, document_of):
    shutil.copy(samples / "v1-recurrence.json", tmp_path / "recurrence.json")
    (tmp_path / "matplotlibrc").write_text("lines.linewidth: 9\naxes.grid: True\n")
    command = [sys.executable, "-m", "certify", "report", "recurrence.json", "-o", "proof.HTML"]
    environment = os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": str(Path(__file__).parents[2])}
    assert subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True).stderr == b""
    assert (tmp_path / "proof.HTML").read_bytes() == html.render(document_of("recurrence")).encode()


@pytest.mark.parametrize("output", ["new.html", "old.tex"])
@pytest.mark.parametrize("forge", [lambda text: text.replace("22.75", "22.76"), lambda text: text[:100], lambda _: ""])
def test_an_invalid_certificate_writes_nothing(cli, samples, forge, output):
    Path("forged.json").write_text(forge((samples / "v1-optimal.json").read_text()))
    Path("old.tex").write_text("old")
    code, out, _ = cli("report", "forged.json", "-o", output, "--json")
    assert (code, json.loads(out)["verdict"]) == (1, "invalid")
    assert (sorted(os.listdir()), Path("old.tex").read_text()) == (["forged.json", "old.tex"], "old")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["proof.html"], "-o/--output"),
        (["proof.html", "-o", "proof.pdf"], "must end in .html, .htm or .tex"),
        (["proof.html", "-o", ""], "must end in"),
        (["proof.html", "-o", "absent/proof.html"], "does not exist"),
        (["proof.html", "-o", "folder.tex"], "not of a folder"),
        (["proof.html", "-o", "proof.html"], "it is the input file"),
        (["proof.html", "-o", "link.html"], "it is the input file"),
        (["absent.json", "-o", "new.html"], "cannot read absent.json"),
        (["folder.tex", "-o", "new.html"], "cannot read folder.tex"),
    ],
)
def test_an_unusable_path_is_refused(cli, samples, arguments, message):
    shutil.copy(samples / "v1-ray.json", "proof.html")
    os.symlink("proof.html", "link.html")
    os.mkdir("folder.tex")
    code, out, err = cli("report", *arguments)
    assert (code, out) == (2, "")
    assert message in err
    assert sorted(os.listdir()) == ["folder.tex", "link.html", "proof.html"]
    assert Path("proof.html").read_bytes() == (samples / "v1-ray.json").read_bytes()


@pytest.mark.slow
def test_a_large_embedding_gets_a_small_report(cli, netlib):
    assert cli("nonconvergence", netlib / "80bau3b.mps.gz", "-o", "ray.json")[0] == 0
    assert cli("report", "ray.json", "-o", "ray.html")[0] == 0
    page = Path("ray.html").read_text(encoding="utf-8")
    assert len(page) < 100_000
    assert page.count("<figure>") == 2
