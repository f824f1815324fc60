"""Python's `if`, rewritten for the length of a trace, so that a ratio test in a loop does not make 2ⁿ paths.

An assignment under a condition on the data becomes `a = new if condition else a`, which for single numbers is one line
of the formula. Anything else under it asks for the condition's outcome, as it would have, and so splits the trace.
"""

import ast
import dis
import linecache
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from functools import lru_cache
from numbers import Integral, Real
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from certify.errors import CertifyError
from certify.tracing import branches
from certify.tracing.arrays import Number, Truth, is_mask, numbers, of_line, traced
from certify.tracing.calls import raised_at
from certify.tracing.selections import Filtered, NoEntries, Selection
from certify.tracing.tape import NoResult, is_users, origin, refuse, tape

# The name by which rewritten code reaches `Hooks`.
HOOKS = "_certify_"
_PURE_NODES = ast.Name, ast.Constant, ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Subscript
_PURE_PARTS = ast.Slice, ast.Tuple, ast.Attribute, ast.expr_context, ast.operator, ast.unaryop, ast.boolop, ast.cmpop
# With the most arguments that each takes before its `out`.
_PURE_CALLS = {"min": 99, "max": 99, "minimum": 2, "maximum": 2, "abs": 1, "sqrt": 1, "float": 1, "len": 1}

Condition = Truth | bool
Later = Callable[[], Any]
_UNSET = object()


class Hooks:
    """With a condition that is not about the data, each does what the code that it replaces would."""

    @staticmethod
    def test(value: Any) -> Condition:
        value = branches.truth(value) if isinstance(value, Number) else value
        return value if isinstance(value, Truth) else bool(value)

    @staticmethod
    def opposite(condition: Condition) -> Condition:
        return Hooks.test(branches.negated(condition)) if isinstance(condition, Truth) else not condition

    @staticmethod
    def both(first: Condition, second: Later) -> Condition:
        return Hooks.test(Hooks.choice(first, second, lambda: False))

    @staticmethod
    def choice(condition: Condition, a: Later, b: Later) -> Any:
        joined = Hooks.joined(condition, a, b)
        return joined if joined is not None else a() if condition else b()

    @staticmethod
    def joined(condition: Condition, a: Later, b: Later) -> Any:
        """`a() if condition else b()` on all paths at once, or None if that cannot be had."""
        if not isinstance(condition, Truth) or (first := _number(a)) is None or (second := _number(b, _UNSET)) is None:
            return None
        # Integers may well be indices, which no traced number can be.
        are_indices = all(a is _UNSET or (isinstance(a, Integral) and not is_mask(a)) for a in (first, second))
        if are_indices or is_mask(first) != is_mask(second):
            return None
        if second is _UNSET:
            second = of_line(tape().undefined((1, 1), f"{origin()}: a name may have no value"), ())
        return branches.chosen(condition, first, second)

    @staticmethod
    def kept(condition: Condition, item: Later) -> tuple[Condition, Any]:
        if isinstance(condition, Truth) and (number := _number(item)) is not None:
            # An item that is left out may be undefined, and would spoil the others.
            return condition, branches.chosen(condition, number, 0) if type(number) is Number else number
        return (True, item()) if condition else (False, None)

    @staticmethod
    def listed(pairs: Iterable[tuple[Condition, Any]]) -> Any:
        kept = [pair for pair in pairs if pair[0] is not False]
        if all(condition is True for condition, _ in kept):
            return [item for _, item in kept]
        return Filtered(Selection([item for _, item in kept], [condition for condition, _ in kept]))

    @staticmethod
    def summands(pairs: Iterable[tuple[Condition, Any]]) -> Iterator[Any]:
        for condition, item in pairs:
            if condition is not False:
                yield item if condition is True else branches.chosen(condition, item, 0)

    @staticmethod
    def converted(function: Callable[[Any], Any], value: Any) -> Any:
        if function is float and isinstance(value, Number):
            return traced(numbers(value)) if isinstance(value, Truth) else value
        return function(value)

    @staticmethod
    def identified(value: Any) -> Any:
        if isinstance(value, Truth):
            refuse("`is True` and `is False` tell Python's truth values from NumPy's: test the value itself")
        return value

    @staticmethod
    @contextmanager
    def tried() -> Iterator[None]:
        """The body of a `try`. An error may come from the tracing alone, on a path that no comparison reaches."""
        current = tape()
        before = len(current.fallible)
        try:
            yield
        except Exception as error:
            if current.has_branched and not _is_meant(error):
                place = raised_at(error) or ""
                refuse(f"on traced numbers it raises {type(error).__name__}: {error}", place, NoResult)
            raise
        finally:
            current.tried += current.fallible[before:]


def _is_meant(error: Exception) -> bool:
    """Whether floats would raise it too, as they do at the user's own `raise` or `assert`."""
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if last and is_users(last.tb_frame.f_globals.get("__name__")):
        return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"
    return isinstance(error, NoEntries | CertifyError)


def _number(expression: Later, unset: object = None) -> Any:
    """Its value if that is a single number, or `unset` if it uses a name that has no value yet."""
    try:
        value = expression()
    except NameError:
        return unset
    except CertifyError:
        raise
    except Exception:
        return None
    is_number = isinstance(value, Number) or (isinstance(value, Real | np.bool_) and value == value)
    return value if is_number else None


def rewritten(function: FunctionType) -> CodeType:
    """Its own code, unless its file has the source of exactly that."""
    code = function.__code__
    source = "".join(linecache.getlines(code.co_filename, function.__globals__))
    return _rewritings(source, code.co_filename).get(code, code)


def hides_a_try(function: FunctionType) -> bool:
    """Whether it catches errors, and has no source in which to see where."""
    code = function.__code__
    steps = Counter(instruction.opname for instruction in dis.get_instructions(code))
    catches = steps["PUSH_EXC_INFO"] > steps["WITH_EXCEPT_START"] or "suppress" in code.co_names
    return catches and rewritten(function) is code


@lru_cache(maxsize=16)
def _rewritings(source: str, file: str) -> dict[CodeType, CodeType]:
    with suppress(SyntaxError, ValueError, RecursionError), warnings.catch_warnings(action="ignore"):
        trees = ast.parse(source), ast.fix_missing_locations(_Rewriter().visit(ast.parse(source)))
        old, new = (_by_place(compile(tree, file, "exec", dont_inherit=True)) for tree in trees)
        return {old[key]: new[key] for key in old.keys() & new.keys() if old[key].co_freevars == new[key].co_freevars}
    return {}


def _by_place(module: CodeType) -> dict[tuple[str, int], CodeType]:
    def inside(code: CodeType) -> Iterator[CodeType]:
        for constant in code.co_consts:
            if isinstance(constant, CodeType) and f"{HOOKS}0" not in constant.co_varnames:
                yield from (constant, *inside(constant))

    places = [((code.co_qualname, code.co_firstlineno), code) for code in inside(module)]
    counts = Counter(place for place, _ in places)
    return {place: code for place, code in places if counts[place] == 1}


class _Rewriter(ast.NodeTransformer):
    def __init__(self) -> None:
        self._names = 0

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        """A lambda cannot see the names of a class's body."""
        node.body = [self.visit(part) if isinstance(part, ast.FunctionDef) else part for part in node.body]
        return node

    def visit_For(self, node: ast.For) -> ast.AST:
        node.body = _without_continue(node.body)
        return self.generic_visit(node)

    def visit_Try(self, node: ast.Try) -> ast.AST:
        self.generic_visit(node)
        if node.handlers:
            node.body = [ast.copy_location(ast.With([ast.withitem(_hook("tried", node))], node.body), node)]
        return node

    def visit_With(self, node: ast.With) -> ast.AST:
        self.generic_visit(node)
        if any("suppress" in ast.unparse(item) for item in node.items):
            node.items.append(ast.withitem(_hook("tried", node)))
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.ops[0], ast.Is | ast.IsNot) and ast.unparse(node.comparators[0]) in ("True", "False"):
            node.left = _hook("identified", node, node.left)
        return node

    def visit_If(self, node: ast.If) -> list[ast.stmt]:
        return self._under(ast.Constant(True), node)

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        if not (_is_pure(node.body) and _is_pure(node.orelse)):
            return self.generic_visit(node)
        return _hook("choice", node, self._test(node.test), self._later(node.body), self._later(node.orelse))

    def visit_ListComp(self, node: ast.ListComp | ast.GeneratorExp, gather: str = "listed") -> ast.expr:
        last = node.generators[-1]
        if len(last.ifs) != 1 or not _is_pure(node.elt):
            self.generic_visit(node)
            return node
        pairs = type(node)(_hook("kept", node, self._test(last.ifs.pop()), self._later(node.elt)), node.generators)
        return _hook(gather, node, ast.copy_location(pairs, node))

    def visit_Call(self, node: ast.Call) -> ast.AST:
        name = node.func.id if isinstance(node.func, ast.Name) else None
        if name in ("min", "max", "sum") and node.args and isinstance(node.args[0], ast.GeneratorExp):
            node.args[0] = self.visit_ListComp(node.args[0], "summands" if name == "sum" else "listed")
            return node
        self.generic_visit(node)
        if name == "float" and len(node.args) == 1 and not node.keywords:
            return _hook("converted", node, node.func, node.args[0])
        return node

    def _under(self, condition: ast.expr, node: ast.stmt) -> list[ast.stmt]:
        """Statements that do what `if condition: node` does."""
        if isinstance(node, ast.Pass):
            return [node]
        if isinstance(node, ast.If) and (isinstance(condition, ast.Constant) or _is_pure(node.test)):
            test = self._test(node.test)
            taken, first = self._named(test if isinstance(condition, ast.Constant) else _both(condition, test), node)
            skipped, second = self._named(_both(condition, _hook("opposite", node, taken)), node)
            arms = [(taken, part) for part in node.body] + [(skipped, part) for part in node.orelse]
            return [first, *[second] * bool(node.orelse), *(new for arm in arms for new in self._under(*arm))]
        assignment = _pure_assignment(node)
        parts = self.visit(node)
        plainly = ast.copy_location(ast.If(condition, parts if isinstance(parts, list) else [parts], []), node)
        if not assignment:
            return [plainly]
        target, new, old = assignment
        joined, first = self._named(_hook("joined", node, condition, self._later(new), self._later(old)), node)
        is_joined = ast.Compare(joined, [ast.IsNot()], [ast.Constant(None)])
        return [first, ast.copy_location(ast.If(is_joined, [ast.Assign([target], joined)], [plainly]), node)]

    def _test(self, node: ast.expr) -> ast.expr:
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            return _hook("opposite", node, self._test(node.operand))
        if not isinstance(node, ast.BoolOp) or not all(map(_is_pure, node.values[1:])):
            return _hook("test", node, self.visit(node))
        is_or = isinstance(node.op, ast.Or)
        result, *others = (_hook("opposite", node, part) if is_or else part for part in map(self._test, node.values))
        for other in others:
            result = _both(result, other)
        return _hook("opposite", node, result) if is_or else result

    def _later(self, node: ast.expr) -> ast.expr:
        return _lambda(self.visit(node))

    def _named(self, value: ast.expr, place: ast.stmt) -> tuple[ast.expr, ast.stmt]:
        self._names += 1
        name = f"{HOOKS}{self._names}"
        return ast.Name(name, ast.Load()), ast.copy_location(ast.Assign([ast.Name(name, ast.Store())], value), place)


def _hook(name: str, place: ast.AST, *arguments: ast.expr) -> ast.expr:
    call = ast.Call(ast.Attribute(ast.Name(HOOKS, ast.Load()), name, ast.Load()), list(arguments), [])
    return ast.copy_location(call, place)


def _both(first: ast.expr, second: ast.expr) -> ast.expr:
    return _hook("both", second, first, _lambda(second))


def _lambda(body: ast.expr) -> ast.expr:
    """Its unused parameter tells it from the user's own."""
    parameters = ast.arguments([], [], ast.arg(f"{HOOKS}0"), [], [], None, [])
    return ast.copy_location(ast.Lambda(parameters, body), body)


def _is_pure(node: ast.AST) -> bool:
    """Whether it can be worked out on a path that does not reach it, and change nothing."""

    def is_harmless(part: ast.AST) -> bool:
        if isinstance(part, ast.Call):
            return len(part.args) <= _PURE_CALLS.get(getattr(part.func, "id", getattr(part.func, "attr", "")), -1)
        return isinstance(part, _PURE_NODES + _PURE_PARTS)

    return all(map(is_harmless, ast.walk(node)))


def _pure_assignment(node: ast.stmt) -> tuple[ast.expr, ast.expr, ast.expr] | None:
    """Fresh copies of its target, of the new value and of the old one."""
    if not isinstance(node, ast.Assign | ast.AugAssign):
        return None
    [target, *others] = node.targets if isinstance(node, ast.Assign) else [node.target]
    if others or not isinstance(target, ast.Name | ast.Subscript) or not (_is_pure(target) and _is_pure(node.value)):
        return None
    old = deepcopy(target)
    old.ctx = ast.Load()
    new = node.value if isinstance(node, ast.Assign) else ast.copy_location(ast.BinOp(old, node.op, node.value), node)
    return deepcopy(target), deepcopy(new), old


def _without_continue(body: list[ast.stmt]) -> list[ast.stmt]:
    """What follows `if …: continue` becomes its `else`."""
    for k, node in enumerate(body):
        if isinstance(node, ast.If) and isinstance(node.body[-1], ast.Continue) and not node.orelse:
            node.body[-1], node.orelse = ast.copy_location(ast.Pass(), node), _without_continue(body[k + 1 :])
            return body[: k + 1]
    return body
