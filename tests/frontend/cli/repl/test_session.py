"""The REPL with its lines piped in."""

from pathlib import Path

import pytest

import gramlog
from gramlog.cli.catalogue import MODULES
from gramlog.cli.options import GrammarFile
from gramlog.cli.repl import dispatch
from gramlog.cli.repl.commands import COMMANDS
from gramlog.cli.repl.draft import Draft
from gramlog.cli.repl.session import Session

PETS = "# pets\nS -> N 'sleep'\nN -> 'cats'\n"


@pytest.fixture
def repl(cli):
    Path("pets.cfg").write_text(PETS)

    def run(grammar, *lines, flags=()):
        outcome = cli("repl", grammar, *flags, stdin="".join(f"{line}\n" for line in lines))
        assert outcome.status == 0
        assert "fault in gramlog" not in outcome.err
        return outcome

    return run


@pytest.fixture
def enter(repl, capsys):
    """Enter one line in a session on pets.cfg, and give all that is printed."""
    session = Session(Draft.open(GrammarFile(grammar="pets.cfg"), {}))

    def run(line):
        dispatch.enter(session, line)
        return "".join(capsys.readouterr())

    return run


def test_a_sentence_a_goal_and_a_rule(repl):
    lines = [
        "cats sleep",
        "?- N(I,J).",
        "",
        "# a note",
        "dogs sleep",
        "N -> 'dogs'",
        "?- grammatical",
    ]
    assert repl("pets.cfg", *lines).out.splitlines() == [
        "(S (N cats) sleep)",
        "tree 1 of 1",
        "I = 0, J = 1",
        'rejected: "dogs sleep"',
        "  dogs sleep",
        "  ^^^^ at the start the grammar expects: cats",
        '  unknown word "dogs"',
        "  :repair finds the nearest grammatical sentences",
        "added: N -> 'dogs'",
        '"dogs sleep" now has 1 tree; it had no tree',
        "yes",
    ]
    assert Path("pets.cfg").read_text() == PETS


def test_next_steps_through_the_trees(repl):
    Path("g.cfg").write_text("S -> S S | 'a'")
    lines = repl("g.cfg", "a a a a", ":next", ":next 9", ":next").out.splitlines()
    assert len(set(lines[0:10:2])) == 5
    assert lines[-2:] == ["tree 5 of 5", "There is no other tree."]
    assert "tree 3 of infinitely many" in repl("g.cfg", "S -> S", "a", ":n 2").out


@pytest.mark.parametrize(
    ("grammar", "rule", "sentence"),
    [
        ("english", "N -> 'yak' [0.1]", "the yak barks"),
        ("english", "N → 'yak' | 'a|b' # rare", "the a|b barks"),
        ("copy", "T('c' x, 'c' y) <- T(x, y)", "c a c a"),
        ("copy", "T('c' x, 'c' y) :- T(x, y).", "c c"),
        ("copy", "T('c', 'd')", "c d"),
        ("questions", "hello :: C", "hello"),
        ("agreement", "Root -> 'hello' NP[CASE=acc]", "hello them"),
        ("clauses", "yak: (N yak)", "the yak sleeps"),
        ("combinatory", "yak => N", "the yak slept"),
        ("english_japanese", "N -> 'yak' / 'yaku'", "the yak slept"),
    ],
)
def test_a_rule_is_in_the_grammars_own_notation(repl, grammar, rule, sentence):
    outcome = repl(grammar, sentence, rule, "?- grammatical.", ":undo", "?- grammatical.")
    assert [line for line in outcome.out.splitlines() if line in ("yes", "no")] == ["yes", "no"]
    assert outcome.err == ""


@pytest.mark.parametrize(
    ("name", "text", "rule"),
    [
        ("bare.cfg", "S -> N sleep\nN -> cats", "N -> dogs"),
        ("bare.cfg", "S -> N sleep\nN -> cats", "N -> 'dogs'"),
        ("old.pl", "[cats]::[d].\n[sleep]::[=d,v].\nstartCategory(v).", "dogs :: d"),
    ],
)
def test_a_rule_need_not_be_in_the_style_of_the_file(repl, name, text, rule):
    Path(name).write_text(text)
    order = "sleep {}" if name == "old.pl" else "{} sleep"
    outcome = repl(name, rule, order.format("dogs"), order.format("cats"))
    assert (outcome.out.count("tree 1 of 1"), outcome.err) == (2, "")


def test_the_grammars_own_words_are_never_taken_for_a_rule(repl):
    Path("logic.cfg").write_text("F -> F '->' F | 'p' | '#' | 'F'")
    assert repl("logic.cfg", "p -> p", "# -> p").out.count("tree 1 of 1") == 2
    assert "tree 1 of infinitely many" in repl("logic.cfg", ":add F -> F", "p").out


@pytest.mark.parametrize("grammar", ["pets.cfg", "copy"])
def test_clauses_serve_later_goals(repl, grammar):
    lines = ["pet(cats).", "at(I) :- pet(W), word(W,I,_).", "sleep cats", "?- at(I).", ":why at(1)"]
    out = repl(grammar, *lines).out
    assert "\nI = 1\nyes\n" in out
    assert "pet(cats)" in out.rpartition("yes")[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("N -> 'dogs", "<rule>:1:6: "),
        ("N -> 'dogs' [0.5]", "weight"),
        ("-> N", "<rule>:1:1: "),
        ("?- N(I,J)", "type a sentence first"),
        ("?- rul(I,J).", "did you mean rule"),
        ("?- rule(", "<goal>:1:"),
        ("p(X) :- rule(_,_).", "<clause>:1:3: "),
        (":nxt", "did you mean :next"),
        (":next", "type a sentence first"),
        (":next 0", "number"),
        (":undo", "nothing"),
        (":undo twice", "by itself"),
        (":load", "GRAMMAR"),
        (":load missing.cfg", "missing.cfg"),
        (":load -", "file"),
        (":save folder/none.cfg", "cannot write"),
        (":save none.dl", "no clause"),
        (":start Nothing", "Nothing"),
        (":set q=1", "no parameter q"),
        (":tree xbar", "derivation"),
        (":rules Q", "no rule mentions Q"),
        (":check --frobnicate", "--frobnicate"),
        (":score", "give a sentence"),
        (':score "cats', "quote"),
        (":run", "PROGRAM"),
        (":repl", "open already"),
        (":parse -k", "needs a value"),
        (":search root(X) missing.mrg", "missing.mrg"),
    ],
)
def test_an_error_never_ends_it_and_changes_nothing(repl, line, cause):
    outcome = repl("pets.cfg", line, "cats sleep", ":added")
    assert cause in outcome.err
    assert outcome.out == "(S (N cats) sleep)\ntree 1 of 1\nNothing has been added.\n"


@pytest.mark.parametrize("fault", [KeyboardInterrupt, MemoryError, ZeroDivisionError])
def test_not_even_a_fault_of_our_own_ends_it(enter, monkeypatch, fault):
    def fail(*arguments):
        raise fault

    with monkeypatch.context() as patch:
        patch.setattr(gramlog.Grammar, "parse", fail)
        assert enter("cats sleep").startswith(("interrupted", "error: "))
    assert "tree 1 of 1" in enter("cats sleep")


def test_a_limit_does_not_end_it(repl):
    lines = ["n(0).", "n(X+1) :- n(X).", "?- n(X).", "cats sleep"]
    outcome = repl("pets.cfg", *lines, flags=["--max-facts", 1000])
    assert "--max-facts" in outcome.err
    assert outcome.out.endswith("tree 1 of 1\n")


def test_only_the_warnings_of_a_new_rule_are_shown(repl):
    err = repl("pets.cfg", "N -> Adj N", "N -> 'dogs'").err
    assert err.startswith("<rule>:1:6: warning: ")
    assert err.count("warning") == 1


def test_a_changed_file_is_read_again_and_keeps_what_was_added(enter):
    enter("N -> 'dogs'")
    Path("pets.cfg").write_text(PETS.replace("sleep", "bark"))
    assert enter("dogs bark") == "reloaded pets.cfg\n(S (N dogs) bark)\ntree 1 of 1\n"
    assert "reloaded" not in enter("dogs bark")


def test_a_rule_that_was_copied_into_the_file_is_not_added_twice(enter):
    enter("N -> 'dogs'")
    Path("pets.cfg").write_text(PETS + "N  ->  'dogs'\n")
    assert enter(":added") == "reloaded pets.cfg\nNothing has been added.\n"


def test_a_rule_that_no_longer_fits_is_shown_as_it_goes(enter):
    enter("N -> 'dogs' (N)")
    Path("pets.cfg").write_text("S -> 'a' [1]")
    assert "dropped: N -> 'dogs' (N)" in enter("")


@pytest.mark.parametrize("harm", [lambda path: path.write_text("S -> 'a"), Path.unlink])
def test_a_broken_file_leaves_the_last_good_grammar(enter, harm):
    harm(Path("pets.cfg"))
    printed = enter("cats sleep")
    assert "pets.cfg" in printed
    assert printed.count("tree 1 of 1") == printed.count("stays as it was") == 1
    assert enter(":accepts") == 'accepted: "cats sleep"\n'
    Path("pets.cfg").write_text("S -> 'mended'")
    assert "(S mended)" in enter("mended")


def test_save_keeps_the_file_and_appends(enter):
    enter("N -> 'dogs'")
    assert enter(":save") == "saved pets.cfg\n"
    assert Path("pets.cfg").read_text() == PETS + "N -> 'dogs'\n"
    assert enter(":added") == "Nothing has been added.\n"


def test_save_never_overwrites_what_was_edited_meanwhile(enter):
    enter("N -> 'dogs'")
    Path("pets.cfg").write_text(PETS + "N -> 'half")
    assert "would lose" in enter(":save")
    assert Path("pets.cfg").read_text().endswith("'half")


def test_a_bundled_grammar_is_saved_elsewhere(repl):
    lines = ["N -> 'yak'", "big(I) :- NP(I,5).", ":save", ":save 'my own.pcfg'", ":save mine.dl"]
    assert "type :save FILE" in repl("english", *lines).err
    assert gramlog.load("my own.pcfg").words == gramlog.load("english").words | {"yak"}
    assert Path("mine.dl").read_text() == "big(I) :- NP(I,5).\n"


def test_commands_run_on_the_grammar_and_sentence_at_hand(repl):
    Path("pets.suite").write_text("dogs sleep\n")
    lines = ["N -> 'dogs'", "dogs sleep", ":parse --json", ":accepts cats sleep --json", ":test"]
    assert repl("pets.cfg", *lines).out.splitlines()[3:] == [
        '{"sentence": "dogs sleep", "count": 1, "parses": '
        '[{"tree": "(S (N dogs) sleep)", "log_weight": 0.0}]}',
        '{"sentence": "cats sleep", "accepted": true}',
        "1 passed, 0 failed",
    ]


def test_settings_can_be_changed_on_the_way(repl):
    assert "(NP (Name Kim))" in repl("english", ":start NP", "Kim").out
    assert "weight 0.75" in repl("branching", "a", ":set q=1/2", ":set q=1/4", "a").out
    assert "tree 1 of 1" in repl("pets.cfg", ":lower", ":tokenize", "Cats sleep!").out
    assert "rejected" in repl("pets.cfg", ":lower", "Cats sleep", flags=["--lower"]).out
    assert "(S (N cats) sleep)" in repl("english", ":start NP", ":load pets.cfg", "cats sleep").out
    assert repl("pets.cfg", ":rules cats").out == "N -> 'cats'\n"


def test_the_kind_of_tree(repl):
    out = repl("questions", ":tree", "hello :: C", "hello", ":tree xbar").out
    assert "derivation (shown), bare, xbar" in out
    assert "(CP " in out


def test_help_names_every_command_and_quit_ends(repl):
    out = repl("pets.cfg", ":help", ":quit", "cats sleep").out
    assert all(f":{name}" in out for name in (*COMMANDS, "check", "score"))
    assert "tree 1 of 1" not in out


def test_messages_of_a_command_name_the_grammar_and_do_not_repeat_its_warnings(repl):
    Path("loop.pcfg").write_text("S -> S [2] | 'a' [1] | Missing [1]")
    first, second = repl("loop.pcfg", ":normalize").err.split("^\n")[:2]
    assert first.startswith("loop.pcfg:1:24: warning")
    assert second.startswith("loop.pcfg:1:1: a divergent grammar")


def test_prose_with_brackets_is_a_sentence(repl):
    assert "rejected" in repl("pets.cfg", "Ca(2+) levels rise (Fig 1).").out


def test_help_and_quit_need_no_colon(repl):
    out = repl("pets.cfg", "help", "quit", "cats sleep").out
    assert ":undo" in out
    assert "tree 1" not in out
    Path("cries.cfg").write_text("S -> 'help' | 'quit'\n")
    assert repl("cries.cfg", "quit", "help").out.count("tree 1 of 1") == 2


def test_help_with_one_command(repl):
    assert "--method" in repl("pets.cfg", ":help steps").out
    assert "Take back" in repl("pets.cfg", ":help :undo").out
    assert "no command :nope" in repl("pets.cfg", ":help nope").err


def test_next_with_words_is_that_of_the_command_line(repl, cli):
    assert repl("english", ":next the dog").out == cli("next", "english", "the dog").out


def test_steps_interpret_and_tag(repl, cli):
    assert "depth: " in repl("pets.cfg", "cats sleep", ":steps").out
    assert repl("lambek", ":interpret Kim slept").out == "sleep(kim)\n"
    cli("induce", "-", "--model", "hmm", "-o", "dog.hmm", stdin="the/D dog/N\n")
    assert repl("dog.hmm", ":tag the dog").out == "the/D dog/N\n"


@pytest.mark.parametrize(
    ("grammar", "typed", "in_a_shell"),
    [
        ("pets.cfg", r":prove np, np\s => s", ["prove", r"np, np\s => s"]),
        ("pets.cfg", ":apply inflection --up flies", ["apply", "inflection", "flies", "--up"]),
        ("pets.cfg", ":tag cats.brill cats sleep", ["tag", "cats.brill", "cats sleep"]),
        (
            "pets.cfg",
            ":search label(X,'N'), leaf(Y,a) t.mrg",
            ["search", "label(X,'N'), leaf(Y,a)", "t.mrg"],
        ),
        ("pets.cfg", ":run p.dl p(X), X != 'A'", ["run", "p.dl", "p(X), X != 'A'"]),
        ("pets.cfg", ":eval t.mrg t.mrg --json", ["eval", "t.mrg", "t.mrg", "--json"]),
        ("pets.cfg", ":parse --json cats sleep -k2", ["parse", "pets.cfg", "cats sleep", "--json"]),
        ("pets.cfg", ":complete _ sleep", ["complete", "pets.cfg", "_ sleep"]),
        (
            "pets.cfg",
            """:query span('N',I,J) "cats sleep" """,
            ["query", "pets.cfg", "span('N',I,J)", "cats sleep"],
        ),
        ("questions", ":steps the king laugh -s", ["steps", "questions", "the king laugh -s"]),
        (
            "english",
            ":surprisal Kim barks --entropy",
            ["surprisal", "english", "Kim barks", "--entropy"],
        ),
        ("digits.cfg", ':next "3"', ["next", "digits.cfg", "3"]),
    ],
)
def test_a_command_needs_no_quotes_and_answers_as_in_a_shell(repl, cli, grammar, typed, in_a_shell):
    Path("cats.brill").write_text("%unknown N")
    Path("t.mrg").write_text("(S (N a) (V b))")
    Path("digits.cfg").write_text("S -> '3' '4'")
    Path("p.dl").write_text("p(a). p('A').")
    outcome, expected = repl(grammar, typed), cli(*in_a_shell)
    assert (outcome.out, outcome.err) == (expected.out, expected.err)
    assert outcome.out


def test_the_last_sentence_and_the_typed_clauses_fill_in(repl):
    Path("cats.brill").write_text("%unknown N")
    lines = [
        "cats sleep",
        ":search label(X,'N')",
        ":tag cats.brill",
        "n(I) :- N(I,_).",
        ":query n(I)",
    ]
    found, tagged, _, answer = repl("pets.cfg", *lines).out.splitlines()[2:]
    assert (found, tagged, answer) == ("1: X = (N cats)", "cats/N sleep/N", "I = 0")
    assert repl("monotonicity", "no dog runs", ":entails no pug runs").out.endswith("follows\n")


def test_every_command_of_the_shell_has_its_help(repl):
    names = [name for name in MODULES if name != "repl"]
    outcome = repl("pets.cfg", "help", *(f"help {name}" for name in names))
    assert (outcome.out.count("Usage: "), outcome.err) == (len(names), "")
    assert set(outcome.out.partition("Usage: ")[0].split()) >= {f":{name}" for name in names}


def test_quit_leaves_a_grammar_that_takes_any_word(repl):
    Path("any.cfg").write_text("S -> /[a-z()]+/\n")
    for word in ("quit", "exit", "quit()", ":q"):
        assert repl("any.cfg", word, "tea").out == ""
    assert "(S quit)" in repl("any.cfg", ":parse quit").out


def test_no_command_hides_a_sentence(repl):
    Path("odd.cfg").write_text(
        "S -> ':smile' | '?-' | 'help' 'check' | 'check' | 'quit' | ':undo' | '2'"
    )
    lines = [":smile", "?-", "help check", "check", "quit", ":parse :undo"]
    outcome = repl("odd.cfg", *lines, "2", ":next 2")
    assert all(f"(S {line.removeprefix(':parse ')})" in outcome.out for line in lines)
    assert "type :quit" in outcome.err and 'type :next "2"' in outcome.err


def test_draw_takes_the_last_tree_or_one_that_is_typed(repl, cli):
    sentence = "Kim saw the dog with a telescope"
    first, second = gramlog.load("english").parse(sentence).kbest(2)
    lines = [sentence, ":draw first.svg", ":next", ":draw second.tex", ":draw"]
    assert repl("english", *lines).out.endswith(f"saved second.tex\n{second.draw()}\n")
    assert Path("first.svg").read_text() == first.draw("svg") + "\n"
    assert Path("second.tex").read_text() == second.draw("latex") + "\n"
    with_flags = repl("english", sentence, ":draw --triangles NP").out
    assert with_flags.endswith(cli("draw", str(first), "--triangles", "NP").out)
    assert (
        repl("english", ":draw [S [NP the dog] left]").out
        == cli("draw", "[S [NP the dog] left]").out
    )
    assert "no tree" in repl("english", "dog", ":draw dog.svg").err
