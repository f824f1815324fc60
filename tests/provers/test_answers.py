"""`verify` on each kind of answer, in layouts that the tests write, so that no solver is needed."""

import json
from pathlib import Path

import pytest
from scipy.optimize import linprog

from certify import InputError, Problem, read_problem, verify_solution

# The optimum is 26 at (2, 4), with the duals 1 and 2.
LP = "Maximize\n 3 u + 5 v\nSubject To\n wood: u + 3 v <= 14\n time: u + v <= 6\nEnd\n"
GLPK, GUROBI = "\\* Problem: m *\\\n", "\\ LP format - for model browsing.\n"
HIGHS = "\\ File written by HiGHS .lp file handler\n"

XML = """<?xml version = "1.0"?>
<CPLEXSolution><header objectiveValue="{z}" solutionStatusString="optimal"/><linearConstraints>
<constraint name="wood" index="0" slack="0" dual="{y}"/><constraint name="time" index="1" slack="0" dual="2"/>
</linearConstraints><variables><variable name="v" value="4" reducedCost="0"/><variable name="u" value="{u}"/>
</variables></CPLEXSolution>"""
JSON = """{{"SolutionInfo": {{"Status": 2, "ObjVal": {z}}},
"Vars": [{{"VarName": "u", "X": {u}}}, {{"VarName": "v", "X": "4"}}],
"Constrs": [{{"ConstrName": "wood", "Slack": 0, "Pi": {y}}}, {{"ConstrName": "time", "Slack": 0, "Pi": 2}}]}}"""
LP_SOLVE = """
Value of objective function: {z}

Actual values of the variables:
u {u}
v 4

Actual values of the constraints:
wood 14
time 6

Dual values with from - till limits:
     Dual value  From  Till
wood {y} 6 18
time 2 4.7 14
u 0 -1e+30 1e+30
v 0 -1e+30 1e+30
"""
XPRESS = """Problem Statistics
Maximization performed
Optimal solution found after 2 iterations
Objective function value is {z}.000000
Rows Section
 L 1 wood UL 14.000000 .000000 {y}.000000 14.000000
 L 2 time UL 6.000000 .000000 2.000000 6.000000
Columns Section
 C 3 u BS {u}.000000 3.000000 .000000
 C 4 v BS 4.000000 5.000000 .000000
"""
LAYOUTS = {
    "cplex": XML,
    "gurobi": JSON,
    "lp_solve": LP_SOLVE,
    "xpress table": XPRESS,
    "xpress": "* Objective value: {z}\nNAME m\n C u {u}\n C v 4\n D wood {y}\n D time 2\nENDATA\n",
    "qsopt": "status = OPTIMAL\nValue = {z}\nVARS:\nu = {u}\nv = 8/2\n"
    "REDUCED COST:\nPI:\nwood = {y}\ntime = 2\nSLACK:\n",
    "cbc": "Optimal - objective value {z}\n0 wood 14 {y}\n1 time 6 2\n** 0 u {u} 0\n1 v 4 0\n",
}


def highs(objective, columns, rows, duals=None):
    def block(heading, values):
        return f"# {heading} {len(values)}\n" + "".join(f"{name} {value}\n" for name, value in values)

    text = f"Model status\nOptimal\nObjective {objective}\n" + block("Columns", columns) + block("Rows", rows)
    if duals:
        names = [[name for name, _ in part] for part in (columns, rows)]
        blocks = (
            block(h, list(zip(n, d, strict=True))) for h, n, d in zip(("Columns", "Rows"), names, duals, strict=True)
        )
        text += "# Dual solution values\n" + "".join(blocks)
    return text


def nameless(objective, rows, columns, header=""):
    lines = [
        f"{letter} {k} b {value} 0" for letter, part in (("i", rows), ("j", columns)) for k, value in enumerate(part, 1)
    ]
    return "\n".join([f"{header}s bas {len(rows)} {len(columns)} f f {objective}", *lines, "e o f\n"])


@pytest.fixture
def verify(cli):
    def run(model, answer, *options):
        Path("model").write_text(model)
        Path("answer").write_text(answer)
        code, out, err = cli("verify", "model", "answer", *options)
        return code, out + err

    return run


def check(found, code, words=""):
    assert (found[0], words in found[1]) == (code, True), found[1]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_its_point_its_objective_and_its_duals(verify, layout):
    def answer(z=26, u=2, y=1):
        return LAYOUTS[layout].format(z=z, u=u, y=y)

    check(verify(LP, answer(), "--duals"), 0, "The duals are optimal")
    check(verify(LP, answer(u=3)), 1, "misses")
    check(verify(LP, answer(z=27)), 1, "is off by 1")
    check(verify(LP, answer(y=-1)), 0, "duals are WRONG")
    check(verify(LP, answer(y=-1), "--duals"), 1, "the dual of row 'wood' is -1")
    check(verify(LP, answer(y=2), "--duals"), 1)
    check(verify(LP.replace(" u", " w"), answer()), 2, "another model")


@pytest.mark.parametrize(
    ("answer", "code", "words"),
    [
        ("# Status: Optimal\n# Objective value: 26\nu 2\nv 4", 0, ""),
        *(
            (f"{line}\nu 2\nv 4", 1, "is off by 4")
            for line in ("# Objective value: 30", "#obj=30", "# Best objective 30")
        ),
        ("# Objective value = 26\nu 2\nv 4\n# objective: 30", 1, "is off by 4"),
        ("# Status: Infeasible\n", 1, "cuOpt writes Infeasible whenever"),
        ("# Model is unbounded\nu 2\nv 4", 1, "says unbounded"),
        ("# Status: PrimalFeasible\nu 2\nv 4", 0, "own status"),
        ("# Status: Optimal\n# Status: Infeasible\nu 2\nv 4", 2, "states both"),
        ("# objective 30 after 3 s\nu 2\nv 4", 2, "seems to state a result"),
        ("# Solution for model objective2\n# found on Monday\nu 2\nv 4", 0, ""),
        (nameless(26, [14, 6], [2, 4], "c Objective:  z = 30 (MAXimum)\n"), 1, "is off by 4"),
        (nameless(26, [14, 6], [2, 4], "c Status: INFEASIBLE (FINAL)\n"), 2, "states both"),
        ("name,solution\n** u,-2\nv,4", 1, "misses"),
        ("Optimal - objective value 26\n", 2, "printingOptions integer"),
        ("Optimal - objective value 25\n", 1, "is off by 1"),
        ("This problem is infeasible\n", 1, "says infeasible"),
        ("status = UNBOUNDED\n", 1, "says unbounded"),
        ('{"SolutionInfo": {"Status": 4}}', 1, "says infeasible or unbounded"),
        ('{"SolutionInfo": {"Status": 9}}', 2, "nothing can be judged"),
        ('{"u": 2, "v": 4}', 2, "lacks 'SolutionInfo'"),
        ('<?xml version="1.0"?><!DOCTYPE a><a/>', 2, "DOCTYPE"),
        (highs(26, [("u", 2), ("v", 4)], [("wood", 14), ("time", 5)]), 2, "at which row 'time' is 6"),
    ],
)
def test_what_a_file_states_counts(verify, answer, code, words):
    check(verify(LP, answer), code, words)


# The solver's order is (a, b, c). The optimum is 11, at (3, 1, 2).
ORDERED = "Minimize\n 3 b + 4 c\nSubject To\n r: a + b + c >= 6\n s: a + 2 b <= 5\nBounds\n a <= 3\nEnd\n"
IN_MPS = "ROWS\n N z\n G r\n L s\nCOLUMNS\n b z 3 r 1\n b s 2\n c z 4 r 1\n a r 1 s 1\n"
IN_MPS += "RHS\n r 6 s 5\nBOUNDS\n UP a 3\nENDATA"
TWINS = GLPK + "Minimize\n 0 p + 0 q\nSubject To\n r: p + q = 3\nBounds\n p <= 1\nEnd\n"


@pytest.mark.parametrize(
    ("model", "answer", "code", "words"),
    [
        (GLPK + ORDERED, nameless(11, [6, 5], [3, 1, 2]), 0, "the one order that fits"),
        (GLPK + ORDERED, nameless(11, [11, 6, 5], [3, 1, 2]), 0, "the one order that fits"),
        (GLPK + ORDERED, nameless(15, [7, 5], [3, 1, 3]), 1, "misses the optimal value by 4"),
        (GLPK + ORDERED, nameless(11, [6, 5], [3, 2, 1]), 2, "glpsol -o"),
        (GLPK + ORDERED, nameless(11, [6, 5], [3, 1, 9]), 2, "glpsol -o"),
        (ORDERED, nameless(11, [6, 5], [1, 2, 3]), 0, "as the problem file first names them"),
        (ORDERED, nameless(11, [6, 5], [3, 1, 2]), 2, "does not fit the problem's order"),
        (IN_MPS, nameless(11, [6, 5], [1, 2, 3]), 0, ""),
        (IN_MPS, nameless(11, [6, 5], [3, 1, 2]), 2, "does not fit the problem's order"),
        (IN_MPS, nameless(11, [6, 5], [1, 2, 9]), 1, "misses"),
        (TWINS, nameless(0, [3], [2, 1]), 2, "does not show the order"),
    ],
)
def test_values_without_names_are_refuted_only_in_a_sure_order(verify, model, answer, code, words):
    check(verify(model, answer), code, words)


def test_a_search_that_is_given_up_refutes_nothing(verify):
    total = " + ".join(f"{j} x{j}" for j in range(1, 16))
    model = f"{GLPK}Minimize\n 0 x1\nSubject To\n r: {total} = 680.5\nEnd\n"
    check(verify(model, nameless(0, [680.5], range(1, 16))), 2, "no names")


POINT = [("u", 2), ("v", 4)]
SPLIT = HIGHS + LP.replace("time: u + v <= 6", "timelo: u + v >= 1\n timeup: u + v <= 6")
SLACK = GLPK + LP.replace("v <= 6", "v - ~r_2 = 1\nBounds\n 0 <= ~r_2 <= 5")
CONSTANT = GUROBI + LP.replace("5 v", "5 v + 7 Constant").replace("End", "Bounds\n Constant = 1\nEnd")
FREE_ROW = (
    "OBJSENSE MAX\nROWS\n N z\n N dust\n L wood\n L time\nCOLUMNS\n u z 3 dust 9\n u wood 1 time 1\n v z 5 wood 3\n"
)
FREE_ROW += " v time 1\nRHS\n wood 14 time 6\nENDATA"
WITH_DUST = highs(26, POINT, [("dust", 18), ("wood", 14), ("time", 6)], ([0, 0], [0, 1, 2]))


@pytest.mark.parametrize(
    ("model", "answer"),
    [
        (SPLIT, highs(26, POINT, [("wood", 14), ("time", 6)], ([0, 0], [1, 2]))),
        (SPLIT, highs(26, POINT, [("wood", 14), ("timelo", 6), ("timeup", 6)], ([0, 0], [1, 0, 2]))),
        (SPLIT, WITH_DUST),
        (FREE_ROW, WITH_DUST),
        (SLACK, WITH_DUST),
        (SLACK, highs(26, [*POINT, ("~r_2", 5)], [("wood", 14), ("time", 1)], ([0, 0, 2], [1, 2]))),
        (CONSTANT, JSON.format(z=33, u=2, y=1)),
        (HIGHS + LP, highs(26, [*POINT, ("idle", 0)], [("wood", 14), ("time", 6)], ([0, 0, 0], [1, 2]))),
        (LP.replace("End", "\\* constant term = 7 *\\\nEnd"), XML.format(z=33, u=2, y=1)),
    ],
)
def test_what_a_writer_changes_is_no_other_model(verify, model, answer):
    check(verify(model, answer, "--duals"), 0)
    check(verify(model.replace("14", "13"), answer), 1, "misses")


def test_a_list_of_ones_own_needs_no_variable_that_a_writer_made_up(verify):
    for model in (SLACK, CONSTANT):
        check(verify(model, "u 2\nv 4"), 0)
        assert verify_solution(read_problem("model"), dict(POINT)).verdict == "proved"
    check(verify(LP.replace("End", "Bounds\n w = 3\nEnd"), "u 2\nv 4"), 1, "the bounds of 'w'")


def test_a_sense_that_the_problem_file_lost(verify):
    body = FREE_ROW.removeprefix("OBJSENSE MAX\n").replace(" N dust\n", "").replace(" dust 9", "")
    glpk = "* Problem: m\n* Class: LP\n* Non-zeros: 4\n" + body
    check(verify(glpk, nameless(26, [14, 6], [2, 4], "c Objective: z = 26 (MAXimum)\n")), 0, "maximised, as the answer")
    cbc, answer = body.replace(" z", " OBJROW"), LAYOUTS["cbc"].format(z=26, u=2, y=1)
    check(verify(cbc, answer), 2, "give --maximise or --minimise")
    assert [verify(cbc, answer, sense)[0] for sense in ("--maximise", "--minimise")] == [0, 1]
    cplex = "* ENCODING=ISO-8859-1\n" + body.replace(" z 3", " z -3").replace(" z 5", " z -5")
    check(verify(cplex, XML.format(z=26, u=2, y=1), "--duals"), 0, "wrote the costs negated")
    check(verify(cplex, XML.format(z=26, u=2, y=-1), "--duals"), 1)


def test_an_integer_answer_is_not_refuted_by_the_relaxation(verify):
    model = LP.replace("14", "15").replace("End", "Generals\n u v\nEnd")
    check(verify(model, "s mip 2 2 o 26\ni 1 14\ni 2 6\nj 1 2\nj 2 4\n", "--relax"), 2, "solve the relaxation")
    check(verify(model, "u 1.5\nv 4.5", "--relax"), 0, "Note: integrality is dropped")


def test_duals_must_be_there_to_be_judged(verify):
    check(verify(LP, "u 2\nv 4", "--duals"), 2, "the answer has none")
    result = json.loads(verify(LP, XML.format(z=26, u=2, y=5), "--json")[1])
    assert (result["verdict"], result["duals"]) == ("proved", "refuted")


def test_any_optimal_duals_will_do_and_the_reduced_costs_must_be_theirs(verify):
    model = "Minimize\n x\nSubject To\n a: x >= 1\n b: x >= 1\n c: x >= 0\nEnd"

    def code(d, *y):
        return verify(model, highs(1, [("x", 1)], [("a", 1), ("b", 1), ("c", 1)], ([d], y)), "--duals")[0]

    assert [code(0, 1, 0, 0), code(0, 0.25, 0.75, 0), code(0, 0.5, 0.4999995, 5e-7)] == [0, 0, 0]
    assert [code(0, 2, -1, 0), code(0, 0.5, 0.4, 0.1), code(1, 1, 0, 0), code(0.5, 0.5, 0, 0)] == [1, 1, 1, 1]


@pytest.mark.parametrize(("gap", "code"), [("0.004", 0), ("0.008", 1)])
def test_one_set_of_duals_must_meet_all_the_columns_together(verify, gap, code):
    """Eight digits of 200,000 leave ±0.005 in each dual, and the free columns ask for y₁ − y₂ = y₂ − y₃ = gap."""
    model = f"Minimize\n {gap} p + {gap} q\nSubject To\n a: p = 0\n b: q - p = 0\n c: - q = 0\n"
    model += "Bounds\n p free\n q free\nEnd"
    answer = "Optimal - objective value 0\n0 a 0 200000\n1 b 0 200000\n2 c 0 200000\n0 p 0 0\n1 q 0 0\n"
    check(verify(model, answer, "--duals"), code, "that round to the file's digits")


def test_a_result_of_scipy():
    data = {"A_ub": [[1, 3], [1, 1]], "b_ub": [14, 6], "A_eq": [[1, 0]], "b_eq": [1.5], "bounds": [(0, None), (0, 4)]}
    result = linprog([-3, -5], **data)
    for problem in (Problem.from_linprog([-3, -5], **data), Problem.from_linprog([3, 5], **data, maximise=True)):
        assert verify_solution(problem, result, duals=True).verdict == "proved"
    result.eqlin.marginals[0] += 1
    assert [verify_solution(problem, result, duals=duals).verdict for duals in (False, True)] == ["proved", "refuted"]
    result.fun += 1
    assert "is off by 1" in verify_solution(problem, result).reason
    for claim, other in (("infeasible", {"c": [1], "A_ub": [[1]], "b_ub": [-1]}), ("unbounded", {"c": [-1]})):
        found = verify_solution(Problem.from_linprog(**other), linprog(**other))
        assert (found.verdict, found.claim, verify_solution(problem, linprog(**other)).verdict) == (
            "proved",
            claim,
            "refuted",
        )
    with pytest.raises(InputError, match="True or False"):
        verify_solution(problem, result, duals=[1, 2])
