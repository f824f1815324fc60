"""Mutation testing of the auditor, with Cosmic Ray's operators and a faster runner. It changes no file of the project.

    python -m pip install cosmic-ray
    python -m tests.hardening.mutation [--record FILE] [--survivors] [MODULE...]

The tests are collected once. Each mutant is then planted in the memory of a forked process, which runs the tests that
reach the changed function, likeliest first, until one fails. docs/developing/hardening.md has the results.
"""

import argparse
import ast
import copy
import dis
import gc
import json
import os
import resource
import signal
import sys
import time
from collections import Counter, defaultdict
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import parso
import pytest
from _pytest.runner import runtestprotocol
from cosmic_ray.ast import ast_nodes
from cosmic_ray.operators.provider import OperatorProvider

ROOT = Path(__file__).resolve().parents[2]
# Each comes after those that it imports. `__main__` runs only in other processes, which no mutant reaches.
MODULES = [
    *("errors", "exact", "reading", "intervals", "algebra", "log", "problem", "identities", "conditions"),
    *("recurrence", "ray", "ratios", "optimum", "contraction", "box", "convergence"),
    *("forms", "orders", "matrices", "formula", "method", "words", "memory", "jamming", "basin"),
    *("__init__", "command"),
]
# The fuzzers are left out, so that no kill is owed to luck.
PYTEST = ["tests/audit", "--assert=plain", "-qq", "-s", "-p", "no:cacheprovider"]
MEMORY_BYTES = 3 * 2**30

# Cosmic Ray would also put `|`, `<<` and the like between two rationals, which only raises a TypeError.
ARITHMETIC = ["Add", "Sub", "Mul", "Div"]
BINARY = [f"{a}_{b}" for a in ARITHMETIC for b in ARITHMETIC] + ["Pow_Mul", "FloorDiv_Mul", "Mod_Mul", "LShift_RShift"]
# It changes no names, and a wrong name is the likeliest fault in interval code. So we add these, in both directions.
TWINS = (
    "min:max any:all low:high down:up smallest:largest at_most:less ROUND_FLOOR:ROUND_CEILING lower:upper "
    "row_lower:row_upper x0:s0 x:s p:q P:Q i:j d_x:d_s now:following x_room:s_room H_least:next_H_least "
    "x_norm:s_norm d_x_norm:d_s_norm pivot_above:pivot_below height:width numerator:denominator"
)
SWAPS = {a: b for pair in TWINS.split() for a, b in (pair.split(":"), pair.split(":")[::-1])}


class Mutant(NamedTuple):
    module: str
    line: int
    scope: str  # The function or class, or nothing for a constant.
    change: str
    source: str

    @property
    def key(self):
        return f"{self.module}.{self.scope}: {self.change}"


def operators():
    provider = OperatorProvider()
    for name in provider:
        family, _, rest = name.partition("_")
        useless = family == "ReplaceBinaryOperator" and rest not in BINARY
        useless |= family == "ReplaceUnaryOperator" and not rest.startswith("Delete")
        # `is` between two numbers is not a slip that anyone makes, and the Variable operators need a list of names.
        useless |= family == "ReplaceComparisonOperator" and "Is" in rest and not rest.startswith("Is")
        if not useless and not name.startswith("Variable"):
            yield provider[name]()


def is_annotation(node):
    while node.parent:
        before = node.get_previous_sibling()
        if before == "->" or (before == ":" and node.parent.type in ("tfpdef", "annassign")):
            return True
        node = node.parent
    return False


def replacements(node, tools):
    """New source for this node."""
    for tool in tools:
        for index, _ in enumerate(tool.mutation_positions(node)):
            changed = tool.mutate(copied(node, node.parent), index)
            yield changed.get_code() if changed else ""
    if node.type == "name" and node.value in SWAPS and not node.is_definition():
        yield node.prefix + SWAPS[node.value]
    # We also delete each check, each refusal and each other call that stands alone.
    if node.type in ("atom_expr", "raise_stmt") and node.parent.type == "simple_stmt":
        yield node.get_first_leaf().prefix + "pass"


def copied(node, parent):
    """An operator may change the node that it is given."""
    twin = copy.copy(node)
    twin.parent = parent
    if hasattr(node, "children"):
        twin.children = [copied(child, twin) for child in node.children]
    return twin


def path_of(module):
    return ROOT / "certify" / "audit" / f"{module}.py"


def mutants(module):
    tools = list(operators())
    for top in parso.parse(path_of(module).read_text(encoding="utf-8")).children:
        original, scope = top.get_code(), top.name.value if top.type in ("funcdef", "classdef") else ""
        if original.split("#")[0].lstrip().startswith(("from ", "import ")):
            continue
        offsets, offset = {}, 0
        for leaf in (node for node in ast_nodes(top) if not hasattr(node, "children")):
            offsets[leaf.start_pos], offset = offset, offset + len(leaf.get_code())
        for node in ast_nodes(top):
            for new in () if is_annotation(node) else replacements(node, tools):
                at = offsets[node.get_first_leaf().start_pos]
                source = original[:at] + new + original[at + len(node.get_code()) :]
                yield Mutant(module, node.start_pos[0], scope, difference(original, source), source)


def shared(a, b):
    return next((k for k, pair in enumerate(zip(a, b, strict=False)) if pair[0] != pair[1]), min(len(a), len(b)))


def difference(old, new):
    """The changed line, with the change as ⟦old→new⟧."""
    head = shared(old, new)
    tail = shared(old[head:][::-1], new[head:][::-1])
    before, after = old[:head].rpartition("\n")[2], old[len(old) - tail :].partition("\n")[0]
    return " ".join(f"{before}⟦{old[head : len(old) - tail]}→{new[head : len(new) - tail]}⟧{after}".split())


def namespace(module):
    return vars(import_module(f"certify.audit.{module}".removesuffix(".__init__")))


def swap_code(code, holder):
    """In place, so that whoever has imported a function gets the mutant."""
    for inner in code.co_consts:
        if isinstance(inner, CodeType) and (target := holder.get(inner.co_name)):
            # A static method, a property or a cached one.
            target = next(
                (getattr(target, key) for key in ("__func__", "fget", "func") if hasattr(target, key)), target
            )
            if isinstance(target, FunctionType):
                target.__code__ = inner
            else:
                swap_code(inner, vars(target))


class Runner:
    """A pytest plugin that takes over the running of the tests."""

    def __init__(self, args):
        self.args, self.failed = args, False
        self.record = json.loads(args.record.read_text()) if args.record and args.record.exists() else {}
        self.reaches, self.cost, self.recent = defaultdict(list), {}, defaultdict(list)
        self.constants = {}
        for module in MODULES:
            namespace(module)  # The auditor loads a kind only when it meets it.
            body = ast.parse(path_of(module).read_text(encoding="utf-8")).body
            body = [node for node in body if isinstance(node, ast.Assign | ast.AnnAssign | ast.ImportFrom)]
            self.constants[module] = [compile(ast.Module([node], []), "", "exec") for node in body]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            if self.failed is None:
                os._exit(1)  # In a mutant's process. A report would only cost time.
            self.failed = item.nodeid

    def trace(self, items):
        """Which functions each test reaches, in a run that must pass."""
        folder = str(path_of("log").parent)
        for item in items:
            seen, began = set(), time.process_time()
            sys.settrace(lambda frame, *_, seen=seen: seen.add(frame.f_code))
            runtestprotocol(item, log=False)
            sys.settrace(None)
            self.cost[item] = time.process_time() - began
            ours = [code for code in seen if code.co_filename.startswith(folder)]
            for place in {(Path(code.co_filename).stem, code.co_qualname.split(".")[0]) for code in ours}:
                self.reaches[place].append(item)
        if self.failed:
            pytest.exit(f"{self.failed} fails with no mutant", 2)

    def plant(self, mutant):
        code = compile(mutant.source, "mutant", "exec")
        if mutant.scope:
            swap_code(code, namespace(mutant.module))
        # Constants are made again, as they may come from the mutant.
        for module in MODULES[MODULES.index(mutant.module) :]:
            for constant in self.constants[module]:
                replaced = module == mutant.module and not mutant.scope and stores(constant) == stores(code)
                exec(code if replaced else constant, namespace(module))

    def killer(self, mutant, items):
        """The test that fails, or nothing."""
        reader, writer = os.pipe()
        if not (child := os.fork()):
            try:
                self.failed = None
                for stream in (1, 2):
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
                signal.setitimer(signal.ITIMER_PROF, 1)
                self.plant(mutant)
                for item in items:
                    os.write(writer, b".")
                    signal.setitimer(signal.ITIMER_PROF, 1 + 3 * self.cost[item])
                    signal.alarm(60)
                    runtestprotocol(item, log=False)
                os._exit(0)
            finally:
                os._exit(1)
        status = os.waitpid(child, 0)[1]
        os.write(writer, b".")
        begun = len(os.read(reader, 2**16)) - 1
        os.close(reader)
        os.close(writer)
        if os.WIFSIGNALED(status):
            return "(time)"
        return (items[begun - 1].nodeid if begun else "(import)") if status else None

    def pytest_runtestloop(self, session):
        self.trace(session.items)
        gc.freeze()
        idle = Mutant("errors", 0, "Invalid", "", "")
        if killer := self.killer(idle, self.reaches["log", "Log"]):
            pytest.exit(f"{killer} fails with a mutant that changes nothing", 2)
        counts = defaultdict(Counter)
        for module in self.args.modules or MODULES:
            for mutant in mutants(module):
                known = self.record.get(mutant.key)
                if not (known and self.args.survivors):
                    recent = self.recent[module, mutant.scope]
                    first = {name: rank for rank, name in enumerate([*recent, known], 1)}
                    items = self.reaches[module, mutant.scope] if mutant.scope else session.items
                    items = sorted(items, key=lambda item: (-first.get(item.nodeid, 0), self.cost[item]))
                    known = self.record[mutant.key] = self.killer(mutant, items)
                    recent.append(known)
                counts[module][known if known in (None, "(time)", "(import)") else "test"] += 1
                if not known:
                    print(f"{module}.py:{mutant.line}: {mutant.change}", flush=True)
            if self.args.record:
                self.args.record.write_text(json.dumps(self.record))
        for module, count in (counts | {"all": sum(counts.values(), Counter())}).items():
            how = f"{count['test']} by a test, {count['(import)']} on import, {count['(time)']} by time"
            print(f"{module:12} {count.total() - count[None]:5} of {count.total():5} killed: {how}")
        return True


def stores(code):
    return {op.argval for op in dis.get_instructions(code) if op.opname == "STORE_NAME"}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("modules", nargs="*", metavar="MODULE", help="of certify/audit, such as ray")
    parser.add_argument("--record", type=Path, help="keep each mutant's killer here, to try it first the next time")
    parser.add_argument("--survivors", action="store_true", help="try only the mutants that the record has alive")
    runner = Runner(parser.parse_args())
    os.chdir(ROOT)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    return pytest.main(PYTEST, [runner])


if __name__ == "__main__":
    sys.exit(main())
