"""Seeded models, and the real tools that write them.

    python -m tests.formats.writing TOOL FOLDER COUNT

Each tool runs in a process of its own, as OR-Tools and highspy bring different builds of one library.
"""

import random
import subprocess
import sys
from math import inf
from pathlib import Path
from typing import NamedTuple

NAMES = ["x", "gen", "flow", "e1", "bin", "y_2", "Stock", "int", "w", "u9"]


class Model(NamedTuple):
    maximise: bool
    constant: float
    columns: list  # (name, cost, lower, upper)
    rows: list  # (name, {j: value}, lower, upper)


def model(seed):
    """Most are feasible. Even seeds have quarters, which every tool prints exactly, and odd ones have full floats."""
    rng = random.Random(seed)

    def number(least, most):
        return rng.uniform(least, most) if seed % 2 else rng.randint(4 * least, 4 * most) / 4

    def around(value):
        below, above = value - number(1, 5), value + number(1, 5)
        return rng.choice([(below, above), (below, above), (-inf, above), (below, inf), (-inf, inf)])

    names = rng.sample(NAMES, rng.randint(3, len(NAMES)))
    point = [number(-6, 6) for _ in names]
    bounds = [
        rng.choice([around(x), around(x), (x, x), (0, rng.choice([inf, x + 1])) if x >= 0 else around(x)])
        for x in point
    ]
    if seed % 10 == 4:
        bounds[0] = (0, -1)
    # The last variable is unused.
    costs = [number(-5, 5) or 1 for _ in names[:-1]] + [0]
    rows = []
    for i in range(rng.randint(len(names), 2 * len(names))):
        entries = {j: number(-4, 4) or 1 for j in rng.sample(range(len(names) - 1), rng.randint(1, len(names) - 1))}
        activity = sum(value * point[j] for j, value in entries.items())
        sides = (activity, activity) if i == 0 and seed % 4 == 0 else around(activity)
        rows.append((f"row{i}", entries, *sides))
    columns = [(name, cost, *pair) for name, cost, pair in zip(names, costs, bounds, strict=True)]
    return Model(rng.random() < 0.5, rng.choice([0, number(1, 9), number(-9, -1)]), columns, rows)


def finite(bound):
    return None if abs(bound) == inf else bound


def in_highs(model):
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    for j, (name, cost, lower, upper) in enumerate(model.columns):
        solver.addCol(cost, lower, upper, 0, [], [])
        solver.passColName(j, name)
    for i, (name, entries, lower, upper) in enumerate(model.rows):
        solver.addRow(lower, upper, len(entries), list(entries), list(entries.values()))
        solver.passRowName(i, name)
    solver.changeObjectiveOffset(model.constant)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximise else highspy.ObjSense.kMinimize)
    return solver


def highs(model, stem):
    solver = in_highs(model)
    for ending in ("lp", "mps"):
        solver.writeModel(f"{stem}.{ending}")


def glpsol(model, stem):
    # Beside a free row, GLPK leaves the objective out of an MPS file.
    model = model._replace(rows=[row for row in model.rows if row[2:] != (-inf, inf)])
    for label, option, lines in (("", "--glp", in_glpks_format(model)), (".mathprog", "--math", in_mathprog(model))):
        source = Path(f"{stem}.source")
        source.write_text("\n".join([*lines, ""]))
        to = f"{stem}{label}"
        outputs = ["--wlp", f"{to}.lp", "--wfreemps", f"{to}.mps", "--wmps", f"{to}.fixed.mps"]
        subprocess.run(["glpsol", "--check", option, source, *outputs], check=True, capture_output=True)
        source.unlink()


def in_glpks_format(model):
    def sides(lower, upper):
        kind = "s" if lower == upper else "flud"[(lower > -inf) + 2 * (upper < inf)]
        return " ".join(
            [kind, *(repr(side) for side in sorted({lower, upper}, reverse=lower > upper) if abs(side) < inf)]
        )

    entries = [f"a {i} {j + 1} {value!r}" for i, row in enumerate(model.rows, 1) for j, value in row[1].items()]
    yield f"p lp {'max' if model.maximise else 'min'} {len(model.rows)} {len(model.columns)} {len(entries)}"
    yield from (f"i {i} {sides(*row[2:])}" for i, row in enumerate(model.rows, 1))
    for j, (name, cost, lower, upper) in enumerate(model.columns, 1):
        yield from (f"j {j} {sides(lower, upper)}", f"n j {j} {name}", f"a 0 {j} {cost!r}")
    yield from (*entries, f"a 0 0 {model.constant!r}", "e")


def in_mathprog(model):
    def total(entries):
        return " + ".join(f"({value!r}) * {model.columns[j][0]}_" for j, value in entries)

    lines = []
    for name, _, lower, upper in model.columns:
        sides = [f"{sign} {bound!r}" for sign, bound in ((">=", lower), ("<=", upper)) if abs(bound) < inf]
        lines.append(f"var {name}_ {', '.join(sides)};")
    costs = total((j, column[1]) for j, column in enumerate(model.columns))
    lines.append(f"{'maximize' if model.maximise else 'minimize'} goal: {costs} + ({model.constant!r});")
    for name, entries, lower, upper in model.rows:
        body = total(entries.items())
        if lower == upper or (lower > -inf) != (upper < inf):
            sign = "=" if lower == upper else ">=" if upper == inf else "<="
            lines.append(f"s.t. {name}: {body} {sign} {(lower if upper == inf else upper)!r};")
        else:
            lines.append(f"s.t. {name}: {lower!r} <= {body} <= {upper!r};")
    return [*lines, "end;"]


def pulp(model, stem):
    import pulp

    problem = pulp.LpProblem("model", pulp.LpMaximize if model.maximise else pulp.LpMinimize)
    variable = getattr(problem, "add_variable", pulp.LpVariable)
    x = [variable(name, finite(lower), finite(upper)) for name, _, lower, upper in model.columns]
    problem.addVariables(x)
    problem += pulp.lpSum(column[1] * x_j for column, x_j in zip(model.columns, x, strict=True)) + model.constant
    for name, entries, lower, upper in model.rows:
        body = pulp.lpSum(value * x[j] for j, value in entries.items())
        if lower == upper:
            problem += body == lower, name
            continue
        if lower > -inf:
            problem += body >= lower, f"{name}_from"
        if upper < inf:
            problem += body <= upper, f"{name}_to"
    problem.writeLP(f"{stem}.lp")
    problem.writeMPS(f"{stem}.mps")
    problem.writeMPS(f"{stem}.renamed.mps", rename=True)
    problem.writeMPS(f"{stem}.objsense.mps", with_objsense=True)


def pyomo(model, stem):
    import pyomo.environ as pyo

    built = pyo.ConcreteModel()
    built.x = pyo.Var([column[0] for column in model.columns])
    x = list(built.x.values())
    for x_j, (_, _, lower, upper) in zip(x, model.columns, strict=True):
        x_j.bounds = finite(lower), finite(upper)
    goal = sum(column[1] * x_j for column, x_j in zip(model.columns, x, strict=True)) + model.constant
    built.goal = pyo.Objective(expr=goal, sense=pyo.maximize if model.maximise else pyo.minimize)
    built.rows = pyo.ConstraintList()
    for _, entries, lower, upper in model.rows:
        if (lower, upper) != (-inf, inf):
            built.rows.add((finite(lower), sum(value * x[j] for j, value in entries.items()), finite(upper)))
    for ending in ("lp", "mps"):
        built.write(f"{stem}.{ending}")
        built.write(f"{stem}.named.{ending}", io_options={"symbolic_solver_labels": True})


def ortools(model, stem):
    from ortools.linear_solver import pywraplp
    from ortools.linear_solver.python import model_builder

    solver = pywraplp.Solver.CreateSolver("GLOP")
    x = [solver.NumVar(lower, upper, name) for name, _, lower, upper in model.columns]
    for name, entries, lower, upper in model.rows:
        row = solver.Constraint(lower, upper, name)
        for j, value in entries.items():
            row.SetCoefficient(x[j], value)
    goal = sum(column[1] * x_j for column, x_j in zip(model.columns, x, strict=True)) + model.constant
    (solver.Maximize if model.maximise else solver.Minimize)(goal)
    for label, obfuscate in (("", False), (".renamed", True)):
        Path(f"{stem}{label}.lp").write_text(solver.ExportModelAsLpFormat(obfuscate))
        Path(f"{stem}{label}.mps").write_text(solver.ExportModelAsMpsFormat(False, obfuscate))

    built = model_builder.Model()
    x = [built.new_num_var(lower, upper, f"x[{name},1]") for name, _, lower, upper in model.columns]
    for name, entries, lower, upper in model.rows:
        built.add_linear_constraint(sum(value * x[j] for j, value in entries.items()), lower, upper, name)
    goal = sum(column[1] * x_j for column, x_j in zip(model.columns, x, strict=True)) + model.constant
    (built.maximize if model.maximise else built.minimize)(goal)
    Path(f"{stem}.builder.lp").write_text(built.export_to_lp_string())
    Path(f"{stem}.builder.mps").write_text(built.export_to_mps_string())


if __name__ == "__main__":
    tool, folder, count = sys.argv[1:]
    for seed in range(int(count)):
        globals()[tool](model(seed), f"{folder}/{seed}")
