"""Names in an LP file are read as its writer means them, and a doubt stands beside the verdict."""

import pytest

from tests.formats.test_lp import lp

GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
SCIP = "\\ SCIP STATISTICS\n"
CPLEX = "\\ENCODING=ISO-8859-1\n"
AWKWARD = [
    "to[Port-Vila]",
    "part-a",
    "on(2030-02-03)",
    "a+b",
    "z+",
    "-w",
    "3rd",
    "p*q",
    "t[1:2]",
    "a\\b",
    "end-1",
    "[k]",
]


def with_name(name, header=""):
    return header + lp(f"2 u + {name}", f"r-1: u - 3 {name} >= -1\n {name} <= 1e+3", f"-1 <= {name} <= 4")


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("header", [GUROBI, "\\* m *\\\n"])
def test_a_space_alone_ends_a_name(read, name, header):
    problem = read("p.lp", with_name(name, header).replace("Minimize\n ", "Minimize\nOBJ: "))
    program = problem.program
    assert (program.column_names, program.c, program.upper) == (("u", name), (2, 1), (None, 4))
    assert program.A.rows == (((0, 1), (1, -3)), ((1, 1),))
    assert not any("spaces" in note for note in problem.notes)


@pytest.mark.parametrize("name", AWKWARD)
def test_scip_and_linopy_part_words_alike(read, name):
    body = f"+2 u\n+1 {name}\ns.t.\n\nc({name}):\n+1 u\n-3 {name}\n>= -1\nend\n"
    for text in (f"{SCIP}Minimize\n Obj: {body}", f"min\n\nobj:\n\n{body}"):
        problem = read("p.lp", text)
        assert (problem.program.column_names, problem.program.row_names) == (("u", name), (f"c({name})",))
        assert problem.notes == ()


@pytest.mark.parametrize(
    ("text", "names", "note"),
    [
        (lp("part-a + y"), ("part", "a", "y", "x"), "is a sign, and no part of a name, in 'part-a'"),
        (lp("2 n1e-3"), ("n1e", "x", "y"), "is a sign, and no part of a name, in 'n1e-3'"),
        (lp("to[Port-Vila]"), ("to[Port-Vila]", "x", "y"), "one variable called 'to[Port-Vila]'"),
        (with_name("part-a"), ("u", "part-a"), "one variable called 'part-a'"),
        (with_name("on(2030-02-03)"), ("u", "on(2030-02-03)"), "one variable called"),
        (lp("3x+2y", "x+y<=4"), ("x", "y"), None),
        (lp("-x + 1e-3 y", "r-1: x + y >= -1"), ("x", "y"), None),
        (CPLEX + lp("x-y"), ("x", "y"), None),
        (GUROBI + lp("x-y"), ("x-y", "x", "y"), "a separate variable called 'x-y'"),
        (GUROBI + lp(rows="r: x+y<=4"), ("x", "y"), "every + and - is read as a sign"),
        (SCIP + lp("+1 Ulm - Bern", "r: +1 Ulm - Bern >= +1"), ("Ulm", "Bern"), "a name with spaces"),
        (SCIP + lp("+1 x +2 x", "r: +1 x >= +1"), ("x",), "several variables of one name"),
        (GUROBI + lp(bounds="x <= 1\n x <= 1"), ("x", "y"), "several variables of one name"),
    ],
)
def test_the_reading_that_was_taken_is_said(read, text, names, note):
    problem = read("p.lp", text)
    assert problem.program.column_names == names
    assert [note in choice for choice in problem.choices] == [True] * bool(note)


def test_the_user_may_name_the_writer(read):
    assert read("p.lp", lp("part-a"), written_by="gurobi").program.column_names[0] == "part-a"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lp("x*y"), "quadratic"),
        (lp("abs(x-y)"), "brackets"),
        (lp(bounds="x+y <= 3"), "If 'x+y' is one name, give --written-by gurobi"),
        (GUROBI + lp("x + 2 x"), "Gurobi had two variables called 'x'"),
        (GUROBI + lp(rows="r: x + 7 <= 9"), "a number on the left is a variable, in 'r'"),
        (GUROBI + lp("x + [ 2 x ^2 ] / 2"), "quadratic"),
        (GUROBI + lp("to[a-b]", "r: x+y<=4"), "line 7"),
        (SCIP + lp("+1 two words"), "found 'words'"),
    ],
)
def test_a_slip_is_not_taken_for_a_name(refusal, text, words):
    assert words in refusal("p.lp", text)


def test_rows_of_one_name_are_all_kept(read):
    program = read("p.lp", lp(rows="r: x >= 1\n r: y >= 2\n r#2: x <= 3\n y <= 4\n r: x <= 5")).program
    assert program.row_names == ("r", "r#2_", "r#2", "c4", "r#3")
    assert (program.row_lower[:2], program.row_upper[2:]) == ((1, 2), (3, 4, 5))
