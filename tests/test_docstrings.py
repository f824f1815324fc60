"""`help()` on each public function and class names its arguments, and shows an example that runs."""

import doctest
import inspect
import re
import shutil

import pytest

import certify
import certify.claims

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (certify, certify.claims)
    for name in module.__all__
}
# A user is handed these, and never calls them.
RESULTS = ("Certificate", "Finding", "Proof", "Run", "Verification")


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_an_example_that_runs(name, root, tmp_path, monkeypatch):
    shutil.copytree(root / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    imported = {"certify": certify} | {name: getattr(certify, name) for name in certify.__all__}
    own, *methods = doctest.DocTestFinder(exclude_empty=False).find(PUBLIC[name], name, globs=imported)
    assert any(example.want for example in own.examples)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    assert [test.name for test in (own, *methods) if runner.run(test).failed] == []


@pytest.mark.parametrize("name", [*PUBLIC, "certify.Problem.from_linprog"])
def test_it_names_its_arguments(name):
    thing = PUBLIC.get(name, certify.Problem.from_linprog)
    is_made_by_us = inspect.isclass(thing) and (issubclass(thing, Exception) or thing.__name__ in RESULTS)
    arguments = () if is_made_by_us else inspect.signature(thing).parameters
    assert set(arguments) <= set(re.findall(r"\w+", inspect.getdoc(thing)))
