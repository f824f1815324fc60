"""`certify optimum`."""

import argparse
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic import MAX_PRECISION
from certify.certificate import Certificate
from certify.cli.common import add_output, certificate_path, print_json, print_notes, printable
from certify.cli.reading import add_problem, load_problem
from certify.deadline import DEFAULT_SECONDS
from certify.problem.program import LinearProgram
from certify.rationals import text_near, to_ratio, to_text
from certify.wording import aligned, shown

LONGEST_TABLE = 40


class Table(NamedTuple):
    """`columns` has the heading of each vector, by its key in the JSON."""

    subject: str
    columns: dict[str, str]
    legend: str = ""


TABLES = {
    "optimal": [
        Table("Variable", {"solution": "x*", "reduced_costs": "s* (reduced cost)"}),
        Table(
            "Row",
            {"duals": "y* (dual)"},
            "A dual is the rate at which the {optimum} changes as that row's bound rises, as in HiGHS. s* = c − Aᵀy*.",
        ),
    ],
    "infeasible": [
        Table(
            "Row",
            {"farkas_multipliers": "Farkas multiplier"},
            "A positive multiplier uses its row's lower bound, and a negative one its upper bound.",
        )
    ],
    "unbounded": [Table("Variable", {"feasible_point": "Feasible x", "ray": "Ray"})],
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_output(parser)
    for option, kind, unit, default, meaning in (
        ("--max-precision", int, "BITS", MAX_PRECISION, "of refinement; exact pivots do the rest"),
        ("--time-limit", float, "SECONDS", DEFAULT_SECONDS, "then it ends, undecided"),
    ):
        parser.add_argument(option, type=kind, metavar=unit, default=default, help=f"{meaning} (default: {default})")


def main(args: argparse.Namespace) -> int:
    path = certificate_path(args)
    problem = load_problem(args)
    from certify.provers.optimum.prover import prove_optimum

    certificate = prove_optimum(problem, max_precision=args.max_precision, time_limit=args.time_limit)
    # The file comes last, so that running out of time leaves none.
    result = as_json(problem.program, certificate, path) if args.json else None
    certificate.save(path)
    if result:
        print_json(result | {"notes": problem.notes})
    else:
        print_result(problem.program, certificate)
        print(f"Wrote the certificate to {printable(path)}")
    return 0


def names_in(table: Table, program: LinearProgram) -> Sequence[str]:
    return program.row_names if table.subject == "Row" else program.column_names


def vector(certificate: Certificate, key: str) -> Sequence[Fraction]:
    """From the audited witness."""
    in_witness = {"farkas_multipliers": "y", "feasible_point": "x", "ray": "ray"}.get(key)
    return list(getattr(certificate.verdict.witness, in_witness) if in_witness else getattr(certificate, key))


def as_json(program: LinearProgram, certificate: Certificate, path: str) -> dict[str, object]:
    objective = None if certificate.objective is None else to_text(certificate.objective)
    result: dict[str, object] = {"verdict": "proved", "status": certificate.status, "objective": objective}
    result |= {"certificate": path, "statement": certificate.verdict.statement}
    result["steps"] = [step._asdict() for step in certificate.steps]
    result |= dict.fromkeys(key for tables in TABLES.values() for table in tables for key in table.columns)
    for table in TABLES[str(certificate.status)]:
        for key in table.columns:
            result[key] = dict(zip(names_in(table, program), map(to_text, vector(certificate, key)), strict=True))
    return result


def print_result(program: LinearProgram, certificate: Certificate) -> None:
    print(f"Status: {certificate.status}")
    if certificate.objective is not None:
        print(f"Objective: {to_ratio(certificate.objective)}{decimal_reading(certificate.objective)}")
    for table in TABLES[str(certificate.status)]:
        print_table(table, program, certificate)
    print("\nFound by:")
    for step in certificate.steps:
        print(f"  {step.name}: {printable(step.detail)} ({step.rests_on})")
    print("The verdict rests on exact rational checks, and on:", *certificate.trusted, sep="\n  ")
    print(f"\nPROVED and audited. {certificate.statement}")
    print_notes(certificate.notes)


def print_table(table: Table, program: LinearProgram, certificate: Certificate) -> None:
    names = names_in(table, program)
    if len(names) > LONGEST_TABLE:
        keys = " and ".join(table.columns)
        print(f"\nThe table of {len(names):,} {table.subject.lower()}s is too long to print: --json gives {keys}.")
    elif names:
        vectors = [vector(certificate, key) for key in table.columns]
        cells = zip(map(printable, names), *(map(cell, entries) for entries in vectors), strict=True)
        print("", *aligned([(table.subject, *table.columns.values()), *cells]), sep="\n")
        if table.legend:
            print(table.legend.format(optimum="maximum" if program.maximise else "minimum"))


def decimal_reading(value: Fraction) -> str:
    reading = text_near(value, 15)
    return "" if reading == to_ratio(value) else f" {'=' if Decimal(reading) == value else '≈'} {reading}"


def cell(value: Fraction) -> str:
    return shown(value, digits=15, write=to_ratio)
