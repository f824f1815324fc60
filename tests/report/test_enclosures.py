from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from certify.report.chain import proof_steps
from certify.report.document import Paragraph, Subheading, Table
from certify.report.enclosures import enclosure, margin, sides

VALUES = st.builds(lambda value, power: value * Fraction(10) ** power, st.fractions(), st.integers(-40, 40))


def contains(text, ends):
    printed = [Fraction(end) for end in text.strip("[]").split(", ")]
    return printed[0] <= ends[0] and ends[1] <= printed[-1]


def is_safe(printed_left, printed_right, printed_margin, left, right):
    room = Fraction(printed_margin.words.removeprefix("≥ "))
    ratio = printed_margin.note and Fraction(printed_margin.note.words.removeprefix("ratio ≥ "))
    return (
        contains(printed_left, left)
        and contains(printed_right, right)
        and (room <= right[0] - left[1] if "≥" in printed_margin.words else len({*left, *right}) == 1)
        and (not ratio or (left[0] > 0 and ratio * left[1] <= right[0]))
    )


def blocks(document, title, block_type):
    (section,) = (section for section in document.sections if section.title == title)
    return [block for block in section.blocks if isinstance(block, block_type)]


@given(st.lists(VALUES, min_size=4, max_size=4).map(sorted))
def test_any_inequality_is_printed_safely(ends):
    left, right = tuple(ends[:2]), tuple(ends[2:])
    assert is_safe(*sides(left, right), margin(left, right), left, right)


def test_only_an_exact_value_is_printed_as_one_number():
    third, long = Fraction(1, 3), Fraction(1, 3) + Fraction(1, 10**6000)
    assert enclosure((third, third)) == "1/3"
    assert enclosure((long, long)) == "[0.3333333, 0.3333334]"
    assert enclosure((-long, -long)) == "[-0.3333334, -0.3333333]"


def test_close_sides_get_the_digits_that_separate_them():
    left, right = Fraction("0.123456789"), Fraction("0.12345678951") + Fraction(1, 10**30)
    assert sides((left, left), (right, right)) == ("0.123456789", "[0.123456789, 0.12345679]")


def test_each_row_of_checks_is_implied_by_the_verdict(kind, verdict, document_of):
    (table,) = blocks(document_of(kind), "Checks", Table)
    rows = [row for row in table.rows if not isinstance(row, Subheading)]
    for row, check in zip(rows, [check for step in proof_steps(verdict) for check in step.checks], strict=True):
        assert row[0].words == check.says
        if check.left:
            assert is_safe(row[1].words, row[2].words, row[3], check.left, check.right), check.name


def test_the_headline_is_rounded_down(source_of, document_of):
    floor = source_of("ray").certificate.gap_lower_bound
    headline = blocks(document_of("ray"), "Statement", Paragraph)[0].parts[0].words
    assert 0 < floor - Fraction(headline.partition("≥ ")[2].partition(",")[0]) < Fraction(1, 10**10)


def test_limits_of_a_thousand_digits_are_rounded_outward(source_of, document_of):
    certificate = source_of("both").certificate
    (table,) = blocks(document_of("both"), "Statement", Table)
    for row, x, s in zip(table.rows, certificate.x_limit, certificate.s_limit, strict=True):
        assert contains(row[1].words, x)
        assert contains(row[2].words, s)
