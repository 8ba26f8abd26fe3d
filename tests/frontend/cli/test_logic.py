"""The JSON keys, text and exit status of query and compile."""

from pathlib import Path

import pytest

import gramlog


def test_each_answer_is_an_object(cli):
    outcome = cli("query", "english", "NP(I,J)", "Kim saw a dog", "--json")
    assert (outcome.status, outcome.records) == (0, [{"I": 0, "J": 1}, {"I": 2, "J": 4}])
    assert cli("query", "english", "word(W,0,J)", "Kim barks").out == "W = 'Kim', J = 1\n"


def test_yes_and_no(cli):
    assert cli("query", "english", "grammatical", "Kim barks") == (0, "yes\n", "")
    assert cli("query", "english", "grammatical", "Kim barks", "--json") == (0, "{}\n", "")
    assert cli("query", "english", "grammatical", "Kim") == (1, "no\n", "")
    assert cli("query", "english", "grammatical", "Kim", "--json") == (1, "", "")


def test_with_many_sentences_each_answer_names_its_own(cli):
    outcome = cli("query", "english", "Vi(I,_)", "--json", stdin="Kim barks\nKim\nsleeps\n")
    assert outcome.status == 1
    assert outcome.records == [{"sentence": "Kim barks", "I": 1}, {"sentence": "sleeps", "I": 0}]


def test_a_goal_about_the_grammar_reads_no_sentence(cli):
    outcome = cli("query", "english", "rule(_R,'Name'), rhs_word(_R,0,W)", "--json", stdin="tea")
    assert outcome.records == [{"W": "Kim"}, {"W": "Sam"}]


@pytest.mark.parametrize("path", ["mine.dl", "-"])
def test_rules_of_ones_own(cli, path):
    rules = "object(I,J) :- child('VP',_,_,'NP',I,J).\r\n".encode("utf-16")
    Path("mine.dl").write_bytes(rules)
    outcome = cli("query", "english", "object(I,J)", "Kim saw Sam", "--rules", path, stdin=rules)
    assert outcome == (0, "I = 2, J = 3\n", "")


def test_why_gives_a_proof(cli):
    (record,) = cli("query", "english", "Name(I,1)", "Kim barks", "--why", "--json").records
    assert (record["I"], record["proof"][0]["conclusion"]) == (0, "Name(0,1)")


def test_a_bad_goal_is_reported_once_and_before_any_sentence(cli):
    status, out, err = cli("query", "english", "constituant(C,I,J)", stdin="Kim\nSam\n")
    assert (status, out) == (2, "")
    assert err.count("did you mean constituent") == 1


def test_compile_prints_the_grammars_program(cli):
    printed = gramlog.kb.Program(cli("compile", "english").out)
    assert str(printed) == str(gramlog.load("english").compile())


@pytest.mark.parametrize("strategy", ["earley", "bottom-up"])
@pytest.mark.parametrize(("sentence", "status"), [("the dog barks", 0), ("the barks", 1)])
def test_compiled_clauses_run_as_they_stand(cli, strategy, sentence, status):
    cli("compile", "english", "--strategy", strategy, "--sentence", sentence, "-o", "english.dl")
    assert cli("run", "english.dl").status == status


@pytest.mark.parametrize("target", ["datalog", "prolog", "clingo", "pydatalog", "mcfg", "ccpc"])
def test_every_target_is_what_python_exports(cli, target):
    assert cli("compile", "anbncn", "--to", target).out == gramlog.load("anbncn").export(target)


def test_a_failed_command_leaves_its_output_file_as_it_was(cli):
    Path("out.dl").write_text("old")
    assert cli("compile", "-", "-o", "out.dl", stdin="S -> 'a").status == 2
    assert Path("out.dl").read_text() == "old"


def test_each_parse_writes_categories_as_parse_does(cli):
    asked = ["combinatory", "tea today slept", "-k", "1"]
    tree = cli("parse", *asked).out.strip()
    query = ["query", asked[0], "root(X)", *asked[1:], "--each-parse"]
    assert r"S/{S\NP}" in tree
    assert cli(*query).out == f"1: X = {tree}\n"
    assert cli(*query, "--json").records[0]["answer"] == {"X": tree}
    query[2] = r"label(_X,'S/(S\\NP)'), parent(_X,Y), arity(Y,1), label(Y,'NP')"
    assert cli(*query).out == "1: Y = (NP tea)\n"
