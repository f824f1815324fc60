"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import certify

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_has_its_file_and_its_heading(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", ["README.md", "docs/using/walkthrough.md"])
def test_the_pages_commands_succeed(cli, page):
    shutil.copytree(ROOT / "examples", "examples")
    lines = "".join(blocks(page, "sh")).splitlines()
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("certify ")]
    assert commands
    assert [cli(*command)[0] for command in commands] == [0] * len(commands)


def test_the_api_example_prints_what_the_page_shows(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/using/api.md", "python")[0], {})
    assert capsys.readouterr().out == blocks("docs/using/api.md", "text")[0]


def test_each_public_name_loads_and_is_documented():
    page = (ROOT / "docs/using/api.md").read_text(encoding="utf-8")
    for name in certify.__all__:
        assert getattr(certify, name).__name__ == name
        assert re.search(rf"`{name}\b", page), name


def test_the_readme_shows_real_output(cli):
    [shown] = blocks("README.md", "text")
    assert set(shown.splitlines()) <= set(cli("nonconvergence")[1].splitlines())
