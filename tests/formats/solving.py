"""Real solvers, each of which writes a seeded model in every format, and its answer in every layout.

    python -m tests.formats.solving TOOL FOLDER COUNT

Each function yields pairs of a problem file and an answer: to the model as the solver built it, and as it read it back.
"""

import json
import random
import re
import subprocess
import sys
import warnings
from itertools import product
from math import inf
from pathlib import Path

from tests.formats import writing

AWKWARD = ["to[Port-Vila]", "part-a", "on(2030-02-03)", "a+b", "3rd", "x[1,2]", "gen", "p*q", "e1", "y_2"]
FILES = ("lp", "mps")


def model(seed, moved=False):
    """A third have awkward names. The rows are shuffled, so that the columns first appear out of order."""
    built, rng = writing.model(seed), random.Random(seed)
    columns, rows = list(built.columns), rng.sample(built.rows, len(built.rows))
    free = rng.randrange(len(columns) - 1)
    columns[free] = (columns[free][0], 0, *columns[free][2:])
    if seed % 10 == 4:  # Infeasible by its rows, as some solvers refuse crossed bounds.
        columns[0] = (*columns[0][:2], 0, 1)
        rows.append(("over", {0: 1, 1: 1}, 2, inf))
        rows.append(("under", {1: 1}, -inf, 0))
    if seed % 10 == 7:
        columns[-1] = (columns[-1][0], 1 if built.maximise else -1, 0, inf)
    elif seed % 4 == 1:
        columns[-1] = (columns[-1][0], 0, 0, inf)
    if seed % 3 == 1:
        columns = [(f"v{j}", *column[1:]) for j, column in enumerate(columns)]
    if seed % 3 == 0:
        columns = [(name, *column[1:]) for name, column in zip(rng.sample(AWKWARD, 10), columns, strict=False)]
        rows = [(f"lim-{i}", *row[1:]) for i, row in enumerate(rows)]
    if moved:  # The same model a step along one variable with a cost, so that its optimum is wrong for the first.
        j = next(j for j, column in enumerate(columns) if column[1])
        columns[j] = (*columns[j][:2], columns[j][2] + 1, columns[j][3] + 1)
        rows = [(name, a, low + a.get(j, 0), high + a.get(j, 0)) for name, a, low, high in rows]
    return built._replace(columns=columns, rows=rows)


def plain(model):
    return model._replace(
        columns=[(f"v{j}", *column[1:]) for j, column in enumerate(model.columns)],
        rows=[(f"lim{i}", *row[1:]) for i, row in enumerate(model.rows)],
    )


def both_ways(stem, write, answers, read):
    """`answers(solver, stem)` solves, and lists the files that it writes."""
    files = [f"{stem}.{ending}" for ending in FILES]
    yield from product(files, answers(write(files), stem))
    for path in files:
        # Few can read back every name that they write in an LP file.
        if path.endswith(".mps") or not re.search(r"\b(gen|bin|int|3rd)\b|\w[-+*]\w\b", Path(path).read_text()):
            yield from product([path], answers(read(path), path))


def highs_answers(solver, stem):
    solver.run()
    for style in range(5):
        solver.writeSolution(f"{stem}.{style}.sol", style)
        yield f"{stem}.{style}.sol"


def highs_reading(path):
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(path)
    return solver


def highs(model, stem):
    writing.highs(model, stem)
    yield from both_ways(stem, lambda _: writing.in_highs(model), highs_answers, highs_reading)


def gurobi_answers(solver, stem):
    solver.optimize()
    for detail in (0, 1):
        solver.Params.JSONSolDetail = detail
        solver.write(f"{stem}.{detail}.json")
        yield f"{stem}.{detail}.json"
    if solver.SolCount:
        solver.write(f"{stem}.sol")
        yield f"{stem}.sol"


def gurobipy(model, stem):
    import gurobipy as gp

    def write(files):
        solver = gp.Model("model")
        x = [solver.addVar(low, high, cost, name=name) for name, cost, low, high in model.columns]
        solver.ObjCon, solver.ModelSense = model.constant, -1 if model.maximise else 1
        for i, (name, entries, low, high) in enumerate(model.rows):
            body = gp.quicksum(a * x[j] for j, a in entries.items())
            if -inf < low < high < inf:
                solver.addRange(body, low, high, name)
            else:
                sense = "=" if low == high else "<" if low == -inf else ">"
                solver.addLConstr(body, sense, low if sense == ">" else high, "twin" if i % 2 and "-" in name else name)
        for path in files:
            solver.write(path)
        return solver

    gp.setParam("OutputFlag", 0)
    yield from both_ways(stem, write, gurobi_answers, gp.read)


def pyscipopt(model, stem):
    import pyscipopt as scip

    def new():
        solver = scip.Model("model")
        solver.hideOutput()
        return solver

    def write(files):
        solver = new()
        x = [
            solver.addVar(n, lb=writing.finite(low), ub=writing.finite(high), obj=c)
            for n, c, low, high in model.columns
        ]
        solver.addObjoffset(model.constant)
        solver.setMaximize() if model.maximise else solver.setMinimize()
        for name, entries, low, high in model.rows:
            body = scip.quicksum(a * x[j] for j, a in entries.items())
            solver.addCons(scip.ExprCons(body, max(low, -1e20), min(high, 1e20)), name="twin" if "-" in name else name)
        for path in files:
            solver.writeProblem(path, verbose=False)
        return solver

    def answers(solver, stem):
        solver.optimize()
        if solver.getStatus() == "optimal":
            for zeros in (False, True):
                solver.writeBestSol(f"{stem}.{zeros}.sol", write_zeros=zeros)
                yield f"{stem}.{zeros}.sol"

    def read(path):
        (solver := new()).readProblem(path)
        return solver

    yield from both_ways(stem, write, answers, read)


def cplex(model, stem):
    import cplex

    def new():
        solver = cplex.Cplex()
        for silence in (solver.set_results_stream, solver.set_log_stream, solver.set_warning_stream):
            silence(None)
        solver.parameters.preprocessing.presolve.set(0)
        return solver

    def write(files):
        solver, (names, costs, lower, upper) = new(), map(list, zip(*model.columns, strict=True))
        solver.variables.add(costs, [max(v, -1e20) for v in lower], [min(v, 1e20) for v in upper], names=names)
        solver.objective.set_sense(-1 if model.maximise else 1)
        solver.objective.set_offset(model.constant)
        for name, entries, low, high in model.rows:
            kind = "E" if low == high else "L" if low == -inf else "G" if high == inf else "R"
            side, width = min(high, 1e20) if kind == "L" else low, high - low if kind == "R" else 0
            solver.linear_constraints.add([[list(entries), list(entries.values())]], kind, [side], [width], [name])
        for path in files:
            solver.write(path)
        return solver

    def answers(solver, stem):
        solver.solve()
        for level in (1, 3):
            solver.parameters.output.writelevel.set(level)
            solver.solution.write(f"{stem}.{level}.sol")
            yield f"{stem}.{level}.sol"

    def read(path):
        (solver := new()).read(path)
        return solver

    yield from both_ways(stem, write, answers, read)


def xpress(model, stem):
    import xpress as xp

    def new():
        solver = xp.problem("model")
        solver.controls.outputlog = solver.controls.presolve = 0
        return solver

    def write(files):
        solver = new()
        x = [solver.addVariable(name, max(low, -1e20), min(high, 1e20)) for name, _, low, high in model.columns]
        goal = xp.Sum(column[1] * v for column, v in zip(model.columns, x, strict=True)) + model.constant
        solver.setObjective(goal, sense=xp.maximize if model.maximise else xp.minimize)
        for name, entries, low, high in model.rows:
            body = xp.Sum(a * x[j] for j, a in entries.items())
            solver.addConstraint(xp.constraint(body=body, lb=max(low, -1e20), ub=min(high, 1e20), name=name))
        for path in files:
            solver.writeProb(path, "l" * path.endswith(".lp"))
        return solver

    def answers(solver, stem):
        solver.optimize()
        solver.writePrtSol(f"{stem}.prt")
        yield f"{stem}.prt"
        for flags in ("", "dsr") if solver.attributes.solstatus == xp.SolStatus.OPTIMAL else ():
            solver.writeSlxSol(f"{stem}.{flags}.slx", flags)
            yield f"{stem}.{flags}.slx"

    def read(path):
        (solver := new()).readProb(path, "l" * path.endswith(".lp"))
        return solver

    yield from both_ways(stem, write, answers, read)


def command(*words, output=None):
    printed = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=60).stdout
    return output and Path(output).write_text(printed) and output


def glpsol(model, stem):
    def solved(tag, *words):
        command("glpsol", *words, "--nopresol", "-w", f"{stem}.{tag}.raw", "-o", f"{stem}.{tag}.table")
        return [f"{stem}.{tag}.raw", f"{stem}.{tag}.table"]

    names = [f"n i {i} {row[0]}" for i, row in enumerate(model.rows, 1)]
    Path(f"{stem}.glp").write_text("\n".join([*list(writing.in_glpks_format(model))[:-1], *names, "e", ""]))
    yield from product([f"{stem}.lp"], solved("own", "--glp", f"{stem}.glp", "--wlp", f"{stem}.lp"))
    # Beside a free row, GLPK leaves the objective out of an MPS file. A MathProg model loses its constant there.
    model = plain(model._replace(rows=[row for row in model.rows if row[2:] != (-inf, inf)], constant=0))
    Path(f"{stem}.mod").write_text("\n".join([*writing.in_mathprog(model), ""]))
    files = [f"{stem}.math.{ending}" for ending in FILES]
    yield from product(files, solved("math", "--math", f"{stem}.mod", "--wlp", files[0], "--wfreemps", files[1]))
    yield from product(files[:1], solved("lp", "--lp", files[0]))
    yield from product(files[1:], solved("mps", "--freemps", files[1], "--max" if model.maximise else "--min"))


def cbc(model, stem):
    writing.highs(plain(model), stem)
    sense, own = "max" if model.maximise else "min", f"{stem}.own.mps"
    command("cbc", f"{stem}.mps", "presolve", "off", "export", own)
    own += ".gz" * (not Path(own).exists())
    for style in ("normal", "rows", "all", "csv"):
        for ending in FILES:
            path, answer = f"{stem}.{ending}", f"{stem}.{ending}.{style}.sol"
            command("cbc", path, *[sense] * (ending == "mps"), "printingOptions", style, "solve", "solu", answer)
            # Its CSV has no status, and so claims a point that it does not have.
            if style != "csv" or "Optimal" in Path(f"{path}.all.sol").read_text():
                yield path, answer
                yield from [(own, answer)] * (ending == "mps" and not model.maximise)


def lp_solve(model, stem):
    writing.highs(model, stem)
    own = f"{stem}.own.mps"
    for level in (2, 3, 4):
        answer = command("lp_solve", "-fmps", f"{stem}.mps", f"-S{level}", "-wfmps", own, output=f"{stem}.{level}.txt")
        yield from product([f"{stem}.mps", own], [answer])
        yield own, command("lp_solve", "-fmps", own, f"-S{level}", output=f"{own}.{level}.txt")


def esolver(model, stem):
    writing.highs(plain(model), stem)
    writing.highs(plain(model._replace(constant=0)), f"{stem}.bare")  # Its LP format has no constant.
    for path, options in ((f"{stem}.mps", []), (f"{stem}.bare.lp", ["-L"])):
        command("esolver", *options, "-O", f"{path}.sol", path)
        yield from [(path, f"{path}.sol")] * Path(f"{path}.sol").exists()  # It cannot read every LP file.


def solved_by_highs(files):
    for path in map(str, files):
        yield from product([path], highs_answers(highs_reading(path), path))


def pulp(model, stem):
    writing.pulp(plain(model), stem)
    yield from solved_by_highs([f"{stem}.lp", f"{stem}.objsense.mps"])


def pyomo(model, stem):
    writing.pyomo(model, stem)
    yield from solved_by_highs([f"{stem}.lp", f"{stem}.named.lp", f"{stem}.mps"])


def linopy(model, stem):
    import gurobipy as gp
    import linopy
    import pandas as pd

    built, (names, costs, lower, upper) = linopy.Model(), zip(*model.columns, strict=True)
    index = pd.Index(names, name="what")
    x = built.add_variables(pd.Series(lower, index), pd.Series(upper, index), name="x")
    for i, (_, entries, low, high) in enumerate(model.rows):
        body = (pd.Series([entries.get(j, 0) for j in range(len(names))], index) * x).sum()
        for sign, side in ((">=", low), ("<=", high)):
            if abs(side) < inf:
                built.add_constraints(body, sign, side, name=f"row{i}_{len(built.constraints)}")
    built.add_objective((pd.Series(costs, index) * x).sum(), sense="max" if model.maximise else "min")
    built.to_file(Path(f"{stem}.lp"), explicit_coordinate_names=True, progress=False)
    gp.setParam("OutputFlag", 0)
    yield from product([f"{stem}.lp"], gurobi_answers(gp.read(f"{stem}.lp"), stem))


if __name__ == "__main__":
    tool, folder, count = sys.argv[1:]
    warnings.simplefilter("ignore")
    for seed, moved in product(range(int(count)), (False, True)):
        stem = f"{folder}/{seed}{'m' * moved}"
        Path(f"{stem}.pairs").write_text(json.dumps(list(globals()[tool](model(seed, moved), stem))))
