"""Every result pickles under a public name, and what a release pickled still opens."""

import copy
import copyreg
import json
import os
import pickle
import pickletools
import re
import subprocess
import sys
from pathlib import Path

import pytest
from every_result import RESULTS, behaviour, made

import gramlog
import gramlog.kb
from gramlog.grammars.semantics.terms import apply, symbol
from gramlog.grammars.stored.terms import restore_term, store_term
from gramlog.kb import Program

PUBLIC = {name: getattr(home, name) for home in (gramlog, gramlog.kb) for name in home.__all__}
ROOMS = ("base", "kb", "grammars", "solvers", "learning", "frontend")
FOLDER = Path(__file__).parent
# What every_result.py printed when results named their modules, and since they have not.
RELEASED = {
    (file, name): kept
    for file in ("released_results.json", "stored_results.json")
    for name, kept in json.loads((FOLDER / file).read_text("utf-8")).items()
}


def test_every_public_class_has_an_example():
    assert {name for name, value in PUBLIC.items() if isinstance(value, type)} <= RESULTS.keys()


@pytest.mark.parametrize(("file", "name"), RELEASED)
def test_a_released_pickle_opens(file, name):
    """If a class that it names has moved, say where to with `released_names`."""
    value = pickle.loads(RELEASED[file, name]["pickle"].encode("latin-1"))
    assert isinstance(value, PUBLIC.get(name.partition(",")[0], object))
    for each in (value, pickle.loads(pickle.dumps(value))):
        assert behaviour(name, each) == RELEASED[file, name]["behaviour"]


def names_in(value):
    operations = pickletools.genops(pickle.dumps(value, 3))
    return {name for code, name, _ in operations if code.name == "GLOBAL"}


def revived(value):
    return pickle.loads(pickle.dumps(value))


LASTING_NAMES = {
    "builtins frozenset",
    "fractions Fraction",
    "gramlog _restore",
    "gramlog.grammar restore_grammar",
    "gramlog.parse restore_parse",
    "gramlog.tree restore_tree",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", RESULTS)
def test_a_result_pickles_and_copies(name, monkeypatch):
    value = made(name)
    # Once another test has imported Dask, its own way to pickle every exception comes before ours.
    monkeypatch.delitem(copyreg.dispatch_table, type(value), raising=False)
    assert names_in(value) <= LASTING_NAMES
    public = PUBLIC.get(name.partition(",")[0], type(value))
    has_equality = type(value).__eq__ is not object.__eq__ and name not in ("parses", "proofs")
    for again in (revived(revived(value)), copy.copy(value), copy.deepcopy(value)):
        assert isinstance(again, public)
        assert behaviour(name, again) == behaviour(name, value)
        assert not has_equality or again == value or "through a machine" in name
        assert " object at 0x" not in repr(again)
    if hasattr(value, "to_pandas"):
        assert revived(value).to_pandas().equals(value.to_pandas())


def test_results_cross_to_a_process_with_other_hashes():
    names = ["Reading", "Forest", "Rejection", "Transducer", "Optimality", "Database", "Match"]
    script = (
        "import pickle, sys; from every_result import made\n"
        f"pickle.dump([made(name) for name in {names}], sys.stdout.buffer)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parents[1],
        env=environment,
        capture_output=True,
        check=True,
    )
    values = pickle.loads(done.stdout)
    assert list(map(behaviour, names, values)) == [behaviour(name, made(name)) for name in names]
    assert values[0] == made("Reading")


def test_deep_results_need_no_recursion():
    depth = 1500
    [(_, proof)] = Program(f"n(0). n(X+1) :- n(X), X < {depth}.").why(f"n({depth})")
    assert str(revived(proof)) == str(copy.deepcopy(proof)) == str(proof)
    tree = gramlog.loads("S -> S 'a' | 'a'").parse("a " * depth).best().tree
    [match] = gramlog.search("root(X)", tree)
    assert revived(match).answer["X"][0].spans == copy.deepcopy(tree)[0].spans == ((0, depth - 1),)
    term = apply(symbol("f"), *[symbol("a")] * depth)
    assert restore_term(revived(store_term(term))) == term
    run = gramlog.loads("a :: C\nf :: =C C", "mg").steps("f " * 1100 + "a")
    assert revived(run).draw("dot") == run.draw("dot")


def test_a_rejection_through_a_machine_keeps_its_advice():
    assert revived(made("Rejection, through a machine")).helpful_options == ["lower"]


def test_a_program_keeps_the_lines_of_its_clauses():
    for program in (whole := made("Program"), Program(whole.clauses), Program("\n\np(1).")):
        assert revived(program).clauses[0].line == program.clauses[0].line
    assert str(revived(whole).why("path(a,1)")[0][1]) == str(whole.why("path(a,1)")[0][1])


class OwnError(gramlog.GramlogError):
    pass


def test_a_subclass_and_its_notes_survive():
    assert type(copy.copy(OwnError("mine"))) is OwnError
    (error := made("LimitError")).add_note("in trial 3")
    assert revived(error).__notes__ == ["in trial 3"]


@pytest.mark.parametrize(("name", "version"), [("Edit", 2), ("OfALaterRelease", 1)])
def test_a_later_version_is_refused(name, version):
    with pytest.raises(gramlog.GramlogError, match="upgrade gramlog"):
        gramlog._restore(name, version, {})


def test_each_name_in_a_pickle_finds_its_class():
    root = FOLDER.resolve().parents[1]
    texts = (path.read_text("utf-8") for room in ROOMS for path in (root / room).rglob("*.py"))
    names = [name for text in texts for name in re.findall(r'(?m)^@stored\("(\w+)"', text)]
    assert len(set(names)) == len(names) > len(PUBLIC) / 2
    assert [
        name for name in names if not hasattr(gramlog._stored_class(name), "_stored_version")
    ] == []


def test_a_syntax_error_pickles_in_the_way_of_dask_too(monkeypatch):
    from tblib.pickling_support import pickle_exception, pickle_traceback

    with pytest.raises(gramlog.GramlogError) as caught:
        gramlog.loads("S -> 'tea")
    monkeypatch.setitem(copyreg.dispatch_table, type(caught.tb), pickle_traceback)
    monkeypatch.setitem(copyreg.dispatch_table, gramlog.GramlogError, pickle_exception)
    assert str(revived(caught.value)) == str(caught.value)
