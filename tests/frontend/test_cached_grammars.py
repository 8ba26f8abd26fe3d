"""A grammar answers the same without the cache, while it is stored, and when it is recalled."""

import time
from contextlib import suppress

import pytest

import gramlog
from gramlog import grammar_cache, loading
from gramlog.base import cache
from gramlog.cli import waiting
from gramlog.grammars import library
from gramlog.solvers.parsing import expected_words, parser

WARNED = "S -> A 'b' [1/3] | A A [0.5] | Lost [1/6]\nA -> 'a' [0.5] | 'a' [0.5]\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "_WORTH_KEEPING", 0)
    monkeypatch.setattr(cache, "IMPORTED_AT", time.time_ns())  # whatever is edited meanwhile
    monkeypatch.setenv("GRAMLOG_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def answers(grammar, name):
    found = [grammar.dumps(), grammar.words, grammar.test(library.suite(name))]
    for line in library.suite(name).read_text(encoding="utf-8").splitlines()[:6]:
        forest = grammar.parse(line.lstrip("*0123456789: "))
        found += [forest.count(), str(forest.rejection)]
        with suppress(gramlog.GramlogError):  # a parameter has no value
            best = forest.kbest(3)
            found += [(p.log_weight, str(p.tree_as(k))) for p in best for k in grammar.tree_kinds]
    return found


@pytest.mark.parametrize(
    ("name", "strategy"),
    [(name, "earley") for name in library.grammars()]
    + [("english", "bottom-up"), ("anbncn", "bottom-up")],
)
def test_every_formalism_answers_the_same(name, strategy, folder):
    expected = answers(gramlog.load(name, strategy=strategy, cache=False), name)
    assert not folder.exists()
    for _ in range(2):
        assert answers(gramlog.load(name, strategy=strategy), name) == expected


def test_a_second_run_neither_reads_nor_compiles_and_warns_the_same(cli, monkeypatch, folder):
    (folder.parent / "g.pcfg").write_text(WARNED)
    command = ("parse", "g.pcfg", "--json"), "a b\na a\nb a\n"
    expected = cli(*command[0], "--no-cache", stdin=command[1])
    assert "repeats" in expected.err and not folder.exists()
    assert cli(*command[0], stdin=command[1]) == expected
    assert cli("accepts", "g.pcfg", "b a").status == 1
    monkeypatch.delattr(grammar_cache, "read_grammar")
    monkeypatch.delattr(parser.context_free, "translate")
    monkeypatch.delattr(expected_words, "site_program")
    assert cli(*command[0], stdin=command[1]) == expected
    assert "expects: a" in cli("accepts", "g.pcfg", "b a").out


@pytest.mark.parametrize("name", ["clauses", "combinatory", "questions"])
def test_a_lexicon_is_lowered_only_once(name, monkeypatch):
    expected = gramlog.load(name)
    monkeypatch.delattr(grammar_cache, "read_grammar")
    assert gramlog.load(name) == expected


def test_a_dense_grammar_is_recalled_too(monkeypatch):
    labels = "SABCDEFGHIJK"
    rules = [f"{a} -> {b} {c} [0.001]" for a in labels for b in labels for c in labels]
    text = "\n".join(rules + [f"{a} -> 'a' [0.{at + 1}]" for at, a in enumerate(labels)])
    expected = gramlog.loads(text).parse("a " * 9).log_weight()
    monkeypatch.delattr(parser.context_free, "translate")
    assert gramlog.loads(text).parse("a " * 9).log_weight() == expected


def test_content_options_and_limits_tell_entries_apart():
    text = "S -> A A\nA -> 'a' ('b') ('c')"
    assert gramlog.loads(text).accepts("a a")
    assert not gramlog.loads(text, start="A").accepts("a a")
    assert not gramlog.loads(text.replace("A A", "A S")).accepts("a a")
    with pytest.raises(gramlog.LimitError):
        gramlog.loads(text, limits=gramlog.Limits(rules=2))


def test_derived_grammars_do_not_take_their_parents_plan():
    grammar = gramlog.loads("S -> A [0.5] | 'b' [0.5]\nA -> 'a' A [0.5] | 'b' [0.5]")
    assert grammar.parse("b").count() == 2
    assert grammar.transform("cnf").parse("b").count() == 1
    assert not grammar.intersect("a ...").accepts("b")


def test_a_grammar_that_imports_a_file_follows_that_file(tmp_path):
    (tmp_path / "main.lark").write_text("start: WORD\n%import .words.WORD\n")
    for word in ("a", "b"):
        (tmp_path / "words.lark").write_text(f'WORD: "{word}"\n')
        assert gramlog.load(tmp_path / "main.lark").accepts(word)


def test_a_recalled_plan_falls_back_on_hash_joins():
    for _ in range(2):
        plan = gramlog.loads("S -> S 'a' | 'a'")._compiled.parser
        model = plan.run_on({"word": [("a", 0, 1), ("a", 1, 2)], "length": [(2,)], "S": [(0, 7)]})
        assert model.chains is None and model.holds("S", (0, 2))


def test_the_folder_is_the_users_by_default(monkeypatch, tmp_path):
    monkeypatch.delenv("GRAMLOG_CACHE")
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name, appauthor: tmp_path / name)
    gramlog.load("english")
    assert any((tmp_path / "gramlog").iterdir())


@pytest.mark.parametrize("is_terminal", [True, False])
def test_slow_loading_shows_on_a_terminal_and_is_wiped(cli, monkeypatch, is_terminal):
    read = grammar_cache.read_grammar
    monkeypatch.setattr(grammar_cache, "read_grammar", lambda *a: time.sleep(0.3) or read(*a))
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    _, out, err = cli("accepts", "english", "the dog barks")
    assert out == 'accepted: "the dog barks"\n'
    assert ("reading the grammar" in err and err.endswith("\r\x1b[K")) if is_terminal else not err
