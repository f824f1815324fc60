import json
import re
from functools import cache
from html.parser import HTMLParser

import pytest

from certify import Problem, prove_optimum
from certify.certificate import Certificate
from certify.report import html
from certify.report.contents import Source, build


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.markup, self.tags, self.attributes, self.text = markup, set(), [], ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        self.text += "_" if tag == "sub" else ""

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def page_of(document_of):
    return cache(lambda kind: Page(html.render(document_of(kind))))


def test_the_page_says_all_that_the_verdict_says(kind, verdict, page_of, source_of):
    text = page_of(kind).text
    trusted = [part for line in verdict.trusted for part in line.removesuffix("]").split(" [")]
    for words in (*verdict.statement, *(check.says for check in verdict.checks), *trusted, source_of(kind).digest):
        assert words in text
    assert f"certify audit {kind}.json" in text


def test_the_page_refers_only_to_itself(kind, page_of):
    page = page_of(kind)
    ids = [value for name, value in page.attributes if name == "id"]
    links = [value for name, value in page.attributes if name.endswith(("href", "src"))]
    assert len(ids) == len(set(ids))
    assert {*links, *re.findall(r"url\(([^)]*)\)", page.markup)} <= {f"#{name}" for name in ids}
    assert not page.tags & {"script", "link", "img", "image", "iframe", "object"}
    assert not re.search("https?:|@import", page.markup)


def test_names_stay_text(page_of, hostile_names):
    page = page_of("hostile")
    assert page.tags == page_of("optimal").tags
    assert {name for name, _ in page.attributes} == {name for name, _ in page_of("optimal").attributes}
    for name in hostile_names:
        assert (name if name.isprintable() else "a<U+0000>b<U+000A><U+001B>[31m<U+202E><U+D800>") in page.text
    assert "unverified label" in page.text
    assert "certify audit '$(x) <b>%.json'" in page.text


def test_each_figure_is_called_an_illustration(page_of):
    page = page_of("conditions")
    assert page.markup.count("<figure>") == page.text.count("A floating-point illustration.") == 4
    assert "1527.38 425.4212 †" in page.text


def test_an_embedding_is_called_one_in_the_title_and_the_headline(page_of):
    markup = page_of("ray-embedded").markup
    assert re.search("<h1>.*self-dual embedding</h1>", markup)
    assert re.search('class="prominent">.*not about the program itself', markup)


def test_a_long_table_and_a_long_name_are_cut_and_say_so():
    content = prove_optimum(
        Problem([[int(i == j) for j in range(45)] for i in range(45)], b=[1] * 45, c=[1] * 45)
    ).to_dict()
    content["problem"]["column_names"] = ["n" * 1000] * 45
    text = Page(html.render(build(Source(Certificate(json.dumps(content).encode()))))).text
    assert text.count("n" * 80 + "...") == 40
    assert "n" * 81 not in text
    assert "the first 40 of 45 nonzero entries" in text
