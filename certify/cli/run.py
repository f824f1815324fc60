"""certify run"""

import argparse
import sys
from contextlib import redirect_stdout

from certify.cli.common import add_direction, load_direction, load_scaling, number, print_json
from certify.cli.reading import add_problem, load_problem
from certify.errors import InputError
from certify.files import check_writable, format_of, write_atomically
from certify.rationals import to_text
from certify.runs.settings import ALGORITHMS, ARITHMETICS, DEFAULT_MAX_ITERATIONS, PARAMETERS, STEPS

_EXIT_CODES = {"proved": 0, "refuted": 1, "undecided": 3}
_PARAMETER_HELP = {
    "epsilon": "stop once xᵀs is at most this",
    "step_fraction": "the share of α_max that a step takes, or that caps an ellipsoid step; the problem may set it",
    "gamma": "Algorithm 4.1's centring parameter",
    "rho": "the ρ of the potential that a step minimises",
    "xi": "Algorithm 4.2's ξ; 4/3 if the scaling is diagonal",
    "phi": "the member of the Broyden class: 0 is update (3.9) and 1 is DFP",
    "lambda_plus": "the weight of E⁺ in the scaling 'perturbed'",
    "lambda_minus": "the weight of E⁻ in the scaling 'perturbed'",
}

PLOTS = {".svg": "svg", ".png": "png", ".pdf": "pdf"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--algorithm", choices=ALGORITHMS, default="3.1", help="by its number (default: 3.1)")
    choices = [f"{name}: {', '.join(rules.scalings)}" for name, rules in ALGORITHMS.items() if rules.takes_a_function]
    parser.add_argument(
        "--scaling",
        metavar="NAME",
        help=f"T², by default the first of its list ({'; '.join(choices)}), or your own as FILE.py:function",
    )
    add_direction(parser)
    parser.add_argument("--step", choices=STEPS, help="the step rule of Algorithms 3.1 and 3.2 (default: fraction)")
    for name, parameter in PARAMETERS.items():
        text = f"{_PARAMETER_HELP[name]} (default: {to_text(parameter.default)})"
        parser.add_argument(f"--{name.replace('_', '-')}", type=number, metavar="Q", help=text)
    parser.add_argument("--arithmetic", choices=ARITHMETICS, help="(default: float, or rounded with --verify)")
    parser.add_argument(
        "--precision", type=int, metavar="BITS", help="(default: 128, which balls and intervals double as needed)"
    )
    parser.add_argument(
        "--max-iterations", type=int, default=DEFAULT_MAX_ITERATIONS, metavar="N", help="(default: %(default)s)"
    )
    parser.add_argument("--verify", action="store_true", help="check each step's invariants rigorously")
    parser.add_argument("--csv", action="store_true", help="print the iterates as CSV")
    parser.add_argument("--plot", metavar="FILE", help="also draw the run, as .svg, .png or .pdf")


def main(args: argparse.Namespace) -> int:
    from certify.runs import output
    from certify.runs.running import run

    if args.csv and args.json:
        raise InputError("choose one of --csv and --json")
    if args.plot is not None:
        plot_format = format_of(args.plot, PLOTS)
        check_writable(args.plot, args.problem)
    problem = load_problem(args)
    # Whatever a user's scaling prints must not end up inside the JSON or the CSV.
    with redirect_stdout(sys.stderr):
        result = run(
            problem,
            args.algorithm,
            scaling=load_scaling(args.scaling),
            step=args.step,
            direction=load_direction(args.direction),
            separate_steps=args.separate_steps,
            arithmetic=args.arithmetic,
            precision=args.precision,
            max_iterations=args.max_iterations,
            verify=args.verify,
            **{name: getattr(args, name) for name in PARAMETERS},
        )
    if args.plot is not None:
        from certify.report.figures.run_plot import picture_of

        write_atomically(args.plot, picture_of(result, plot_format))
    if args.json:
        print_json(output.as_json(result))
    elif args.csv:
        output.print_csv(result)
    else:
        output.print_table(result)
    return _EXIT_CODES[result.verdict]
