"""The entries that a traced mask picks, as in x[d < 0]. How many they are is unknown, so all are kept, with the mask.

What cannot be done in that form is done on each choice of entries in turn, each on a path of its own.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from certify.runs.membership import Array
from certify.tracing.arrays import Operand, Truth, has_data, is_mask, objects, settled, traced
from certify.tracing.branches import both, chosen, either, folded, larger, negated, smaller, truth
from certify.tracing.operations import total_of


class NoEntries(ValueError):
    """The least or greatest of no entries is an error with floats too."""


class Selection(Operand):
    ndim = 1

    def __init__(self, entries: Any, mask: Any, is_index: bool = False) -> None:
        """With `is_index`, the entries are their own places, as np.nonzero gives them."""
        self.entries, self.mask, self.is_index = objects(entries).flatten(), objects(mask).flatten(), is_index

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return self.entries[self.mask.astype(bool)].astype(int if self.is_index else dtype or object)

    def __array_function__(self, function: Callable[..., Any], types: Any, args: Any, options: Any) -> Any:
        if function in (np.concatenate, np.hstack, np.append) and not options:
            return joined(args if function is np.append else args[0])
        name = {"amin": "min", "amax": "max"}.get(function.__name__, function.__name__)
        if name in ("min", "max", "sum", "mean", "any", "all") and options.keys() <= {"initial"}:
            return getattr(self, name)(**options)
        return self.size if function is np.size else function(*resolved(args), **options)

    def __iter__(self) -> Iterator[Any]:
        yield from resolved(self)

    def __len__(self) -> int:
        return len(resolved(self))

    def __bool__(self) -> bool:
        return bool(resolved(self))

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, Selection) and key.is_like(self) and is_mask(key.entries):
            return Selection(self.entries, both(self.mask, key.entries), self.is_index)
        return resolved(self)[key]

    def is_like(self, other: "Selection") -> bool:
        return list(map(_identity, self.mask)) == list(map(_identity, other.mask))

    @property
    def size(self) -> Any:
        return total_of(self.mask, None, False)

    @property
    def shape(self) -> tuple[Any]:
        return (self.size,)

    def min(self, initial: Any = None) -> Any:
        return self._extreme(smaller, math.inf, initial)

    def max(self, initial: Any = None) -> Any:
        return self._extreme(larger, -math.inf, initial)

    def _extreme(self, operation: Callable[[Any, Any], Any], filler: float, initial: Any) -> Any:
        extreme = folded(operation, chosen(self.mask, self.entries, filler))
        if initial is not None:
            return operation(extreme, initial)
        if not folded(either, self.mask):
            raise NoEntries("the least or greatest of no entries")
        return settled(extreme)

    def sum(self) -> Any:
        return total_of(chosen(self.mask, self.entries, 0), None, False)

    def mean(self) -> Any:
        return self.sum() / self.size

    def any(self) -> Any:
        return folded(either, both(self.mask, self.entries))

    def all(self) -> Any:
        return folded(both, either(negated(self.mask), self.entries))


class Filtered:
    """The list that a comprehension gives, when its `if` is about the data."""

    def __init__(self, selection: Selection) -> None:
        self.selection = selection

    def __iter__(self) -> Iterator[Any]:
        return iter(self.selection)

    def __len__(self) -> int:
        return len(self.selection)

    def __bool__(self) -> bool:
        return bool(folded(either, self.selection.mask))

    def __getitem__(self, key: Any) -> Any:
        return list(self)[key]

    def __eq__(self, other: object) -> bool:
        return list(self) == other

    def append(self, item: Any) -> None:
        self.selection = joined([self, [item]])

    def __add__(self, other: Any) -> "Filtered":
        return Filtered(joined([self, other]))

    def __radd__(self, other: Any) -> "Filtered":
        return Filtered(joined([other, self]))


def _identity(entry: Any) -> object:
    return (entry.address, entry.is_negated) if isinstance(entry, Truth) else entry


def unlisted(value: Any) -> Any:
    return value.selection if isinstance(value, Filtered) else value


def joined(parts: Iterable[Any]) -> Selection:
    whole = [p if isinstance(p, Selection) else Selection(p, np.ones(np.size(p), bool)) for p in map(unlisted, parts)]
    # An entry that is not selected may be undefined, and would spoil the others.
    entries = [objects(chosen(p.mask, p.entries, 0)) if has_data(p.entries) else p.entries for p in whole]
    return Selection(np.concatenate(entries), np.concatenate([part.mask for part in whole]))


def resolved(value: Any) -> Any:
    """With the entries that are selected on this path."""
    if isinstance(value, list | tuple):
        return type(value)(map(resolved, value))
    return traced(np.asarray(value)) if isinstance(value, Selection) else value


def places(mask: Any) -> Selection:
    return Selection(np.arange(np.size(mask)), truth(mask), is_index=True)


def entrywise(operation: Callable[..., Any], operands: Iterable[Any]) -> Any:
    first = next(part for part in operands if isinstance(part, Selection))
    if not all(part.is_like(first) if isinstance(part, Selection) else not np.ndim(part) for part in operands):
        return operation(*resolved(list(operands)))
    whole = (traced(part.entries) if isinstance(part, Selection) else part for part in operands)
    return Selection(operation(*whole), first.mask)


def selected(array: Any, key: Any) -> Any:
    mask = _whole_mask(array, key)
    return array[_plain(key)] if mask is None else Selection(array, mask)


def assign(array: Any, key: Any, value: Any) -> None:
    mask = _whole_mask(array, key)
    if mask is not None and isinstance(value, Selection) and value.is_like(Selection(array, mask)):
        array[...] = chosen(mask, value.entries.reshape(array.shape), array)
    elif mask is not None and not np.ndim(value):
        array[...] = chosen(mask, value, array)
    else:
        array[_plain(key)] = resolved(value)


def _whole_mask(array: Any, key: Any) -> Array | None:
    """The key as a mask with the shape of the array, if it is one."""
    [part, *others] = key if isinstance(key, tuple) else [key]
    if isinstance(part, Selection):
        part = part.mask if part.is_index else ()
    is_whole = not others and not isinstance(array, np.matrix) and np.shape(part) == array.shape and is_mask(part)
    return objects(part) if is_whole else None


def _plain(key: Any) -> Any:
    if isinstance(key, tuple):
        return tuple(map(_plain, key))
    key = resolved(key)
    return objects(key).astype(bool if is_mask(key) else int) if has_data(key) else key
