import json
from fractions import Fraction

import pytest

from certify.arithmetic.sparse import SparseMatrix
from certify.serialising import serialise, sparse_rows

HALF, THIRD = Fraction(1, 2), Fraction(-1, 3)
ROW, WRITTEN = ((0, HALF), (11, THIRD)), '{"columns": [0, 11], "values": ["0.5", "-1/3"]}'
EMPTY = '{"columns": [], "values": []}'


@pytest.mark.parametrize(
    ("rows", "text"),
    [((), "[]"), ((ROW,), f"[{WRITTEN}]"), ((ROW, (), ROW), f"[\n    {WRITTEN},\n    {EMPTY},\n    {WRITTEN}\n  ]")],
)
def test_a_sparse_matrix_has_a_row_to_a_line(rows, text):
    assert serialise({"A": sparse_rows(SparseMatrix(rows, 12))}).decode() == f'{{\n  "A": {text}\n}}\n'


def test_each_value_keeps_its_kind():
    document = {
        "a": [HALF, None],
        "b": (HALF, THIRD),
        "c": {"d": [1, 2], "e": ['"é\n'], "f": [[HALF, 1], {"g": THIRD}]},
    }
    written = {"d": [1, 2], "e": ['"é\n'], "f": [["0.5", 1], {"g": "-1/3"}]}
    assert json.loads(serialise(document)) == {"a": ["0.5", None], "b": ["0.5", "-1/3"], "c": written}
