"""`certify optimum`."""

import argparse
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING

from certify.arithmetic import MAX_PRECISION
from certify.audit.optimum import reduced_costs
from certify.audit.ratios import Ratio, ratios
from certify.certificate import Certificate, conflict_of, from_ratios
from certify.cli.common import add_output, certificate_path, print_json, print_notes, printable
from certify.cli.reading import add_problem, load_problem
from certify.deadline import DEFAULT_SECONDS
from certify.rationals import text_near, to_ratio, to_text
from certify.wording import aligned, counted, shown

if TYPE_CHECKING:
    from certify.conflict import Conflict

# A longer table is printed by its nonzeros, and no list has more lines than the second.
LONGEST_TABLE, LONGEST_LIST = 40, 500
LEADING_BITS = 400  # Enough to tell apart all ratios of 40 digits.

# The keys of the JSON's vectors, for each status.
VECTORS = {
    "optimal": ("solution", "reduced_costs", "duals"),
    "infeasible": ("farkas_multipliers",),
    "unbounded": ("feasible_point", "ray"),
}
BY_ROW = ("duals", "farkas_multipliers")
HEADINGS = {
    "solution": "x*",
    "reduced_costs": "s* (reduced cost)",
    "duals": "y* (dual)",
    "feasible_point": "Feasible x",
    "ray": "Ray",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_output(parser)
    for option, kind, unit, default, meaning in (
        ("--max-precision", int, "BITS", MAX_PRECISION, "of refinement; exact pivots do the rest"),
        ("--time-limit", float, "SECONDS", DEFAULT_SECONDS, "then it ends, undecided"),
    ):
        parser.add_argument(option, type=kind, metavar=unit, default=default, help=f"{meaning} (default: {default})")
    parser.add_argument("--repeatable", action="store_true", help="race no methods, so that the bytes never vary")


def main(args: argparse.Namespace) -> int:
    path = certificate_path(args)
    problem = load_problem(args)
    from certify.provers.optimum.prover import prove_optimum

    certificate = prove_optimum(
        problem, max_precision=args.max_precision, time_limit=args.time_limit, repeatable=args.repeatable
    )
    # The file comes last, so that running out of time leaves none.
    result = as_json(certificate, path) if args.json else None
    certificate.save(path)
    if result:
        print_json(result | {"notes": problem.notes})
    else:
        print_result(certificate)
        print(f"Wrote the certificate to {printable(path)}")
    return 0


def vector(certificate: Certificate, key: str) -> tuple[Sequence[str], list[Ratio]]:
    """The names, and the entries of the audited witness. To reduce them all could take longer than the proof did."""
    witness, program = certificate.verdict.witness, certificate.verdict.problem
    if key == "reduced_costs":
        entries = reduced_costs(program, program.sign, witness.y)
    else:
        entries = ratios(witness.y if key in BY_ROW else witness.ray if key == "ray" else witness.x)
    if key in ("duals", "reduced_costs") and program.sign < 0:
        entries = [(-top, bottom) for top, bottom in entries]
    return (certificate.row_names if key in BY_ROW else certificate.column_names) or (), entries


def as_json(certificate: Certificate, path: str) -> dict[str, object]:
    objective = None if certificate.objective is None else to_text(certificate.objective)
    result: dict[str, object] = {"verdict": "proved", "status": certificate.status, "objective": objective}
    result |= {"certificate": path, "statement": certificate.verdict.statement}
    result["steps"] = [step._asdict() for step in certificate.steps]
    result |= dict.fromkeys([*chain(*VECTORS.values()), "conflict"])
    for key in VECTORS[str(certificate.status)]:
        names, entries = vector(certificate, key)
        result[key] = dict(zip(names, map(to_text, from_ratios(entries)), strict=True))
    if certificate.conflict:
        result["conflict"] = [
            {key: getattr(member, key) for key in ("kind", "name", "side", "inequality")}
            | {"multiplier": to_text(member.multiplier), "bound": to_text(member.bound)}
            for member in certificate.conflict
        ]
    return result | {"conflict_is_irreducible": certificate.conflict_is_irreducible}


def print_result(certificate: Certificate) -> None:
    print(f"Status: {certificate.status}")
    if certificate.objective is not None:
        print(f"Objective: {to_ratio(certificate.objective)}{decimal_reading(certificate.objective)}")
        print_table(certificate, "Variable", "solution", "reduced_costs")
        if print_table(certificate, "Row", "duals"):
            optimum = "minimum" if certificate.verdict.problem.sign > 0 else "maximum"
            rate = f"the rate at which the {optimum} changes as that row's bound rises"
            print(f"A dual is {rate}, as in HiGHS. s* = c − Aᵀy*.")
    elif conflict := conflict_of(certificate):
        print_conflict(conflict)
    else:
        print_nonzeros(certificate, "Variable", "feasible_point")
        print_nonzeros(certificate, "Variable", "ray")
        print("From that x, every step along the ray stays feasible, and improves the objective.")
    print("\nFound by:")
    for step in certificate.steps:
        print(f"  {step.name}: {printable(step.detail)} ({step.rests_on})")
    print("The verdict rests on exact rational checks, and on:", *certificate.trusted, sep="\n  ")
    print(f"\nPROVED and audited. {certificate.statement}")
    print_notes(certificate.notes)


def print_table(certificate: Certificate, subject: str, *keys: str) -> bool:
    """Whether there was anything to print."""
    names = vector(certificate, keys[0])[0]
    if len(names) > LONGEST_TABLE:
        print_nonzeros(certificate, subject, keys[0])
    elif names:
        columns = [map(cell, vector(certificate, key)[1]) for key in keys]
        lines = zip(map(printable, names), *columns, strict=True)
        print("", *aligned([(subject, *(HEADINGS[key] for key in keys)), *lines]), sep="\n")
    return bool(names)


def print_nonzeros(certificate: Certificate, subject: str, key: str) -> None:
    names, entries = vector(certificate, key)
    places = [k for k, (top, _) in enumerate(entries) if top]
    print(f"\n{HEADINGS[key]}: nonzero for {len(places):,} of {counted(len(names), subject.lower())}.")
    lines = [(printable(names[k]), cell(entries[k])) for k in places[:LONGEST_LIST]]
    print_list((subject, HEADINGS[key]), lines, len(places), key)


def print_conflict(conflict: "Conflict") -> None:
    print(f"\n{conflict.heading}:")
    lines = []
    for member in conflict.members[:LONGEST_LIST]:
        multiplier = cell(member.multiplier.as_integer_ratio(), 20)
        lines.append((member.kind, printable(member.name), member.side, multiplier, printable(member.inequality)))
    print_list(("Kind", "Name", "Side", "Farkas multiplier", "Inequality"), lines, len(conflict.members), "conflict")
    print(*conflict.explanation, sep="\n")


def print_list(headings: Sequence[str], lines: Sequence[Sequence[str]], count: int, key: str) -> None:
    if lines:
        print(*aligned([headings, *lines]), sep="\n")
    if count > len(lines):
        print(f"… and {count - len(lines):,} more: --json gives them all, as {key}.")


def decimal_reading(value: Fraction) -> str:
    reading = text_near(value, 15)
    return "" if reading == to_ratio(value) else f" {'=' if Decimal(reading) == value else '≈'} {reading}"


def cell(entry: Ratio, longest: int = 40) -> str:
    """To put a long ratio in lowest terms, or to write out all its digits, would take a hundredth of a second."""
    top, bottom = entry
    if (spare := min(top.bit_length(), bottom.bit_length()) - LEADING_BITS) <= 0:
        return shown(Fraction(top, bottom), longest, 15, to_ratio)
    near = Fraction(top >> spare, bottom >> spare)
    # If it is a short ratio in disguise, it is this one.
    short = near.limit_denominator(10**longest)
    if short.numerator * bottom == top * short.denominator:
        return shown(short, longest, 15, to_ratio)
    return f"≈ {text_near(near, 15)}"
