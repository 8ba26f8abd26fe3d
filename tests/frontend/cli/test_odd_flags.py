"""Every command, on every bundled grammar and with odd flags, gives an answer or a message.

The lines are built from the commands' own parameters, so a new command or flag is tried too.
`main` lets any exception but a GramlogError through.
"""

import random
from itertools import chain, product
from pathlib import Path

import pytest

import gramlog
from gramlog.cli.app import commands
from gramlog.cli.description import choices, parameters_of
from gramlog.grammars import library

COMMANDS = commands()
GRAMMARS = sorted(gramlog.bundled())

LEFT_OUT = {"scheduler", "history"}  # they would reach outside the test
BINARY = {"pdf", "png"}  # the fixture reads what is printed as text
BOUNDS = {"max_facts": "30000", "max_memory": "200", "budget": "0.05", "rounds": "2"}

ODD_TEXT = ["", " ", "-", "0", "é", "=A1", "'", "\x1b[31m", "a b", "1/0", "_", "no/such", "(", "%s"]
NUMBERS = {int: ["0", "1", "2", "3", "-1"], float: ["0", "0.01", "1e-300", "nan", "-1"]}
INPUTS = {
    "lines.txt": "{sentence}\n\nThe {sentence}.\n",
    "items.csv": "item,condition,sentence\n1,a,{sentence}\n1,=b,zz\n",
    "cases.suite": "{sentence}\n* zz\n",
    "trees.mrg": "(S (NP (N tea)) (VP (V steams)))\n",
    "rules.dl": "p(1). p(2). q(X) :- p(X), X > 1.\n",
    "arcs.att": "0 1 a\n1 1 b 0.5\n1\n",
    "empty.txt": "",
}
OUTPUTS = ["out", "out.csv", "out.xlsx", "out.svg", "-", ".", "no/such/out"]
SENSIBLE = {
    "input": ["lines.txt", "items.csv"],
    "corpus": ["lines.txt", "items.csv"],
    "column": ["sentence", "item"],
    "overlay": ["condition"],
    "panels": ["item"],
    "suite": ["cases.suite"],
    "treebanks": ["trees.mrg"],
    "gold": ["trees.mrg"],
    "test": ["trees.mrg"],
    "path": ["rules.dl"],
    "rules": ["rules.dl"],
    "lattice": ["arcs.att"],
    "pattern": ["_ _", "...", "_ (a|b)*"],
    "text": ["_ _", "...", "_ ... _"],
    "goal": ["word(W,I,J)", "constituent(C,I,J)", "q(X)", "length(N)"],
    "steps": ["trim", "remove-empty", "remove-unary", "cnf"],
    "semiring": ["boolean", "counting", "viterbi", "inside", "log", "rational", "sympy"],
    "tree": ["derived", "derivation", "xbar", "rules", "dependencies"],
    "settings": ["q=1/2", "q=0", "q=1", "q=2"],
    "format": ["cfg", "mcfg", "mg", "ccg"],
    "encoding": ["utf-8", "utf-16", "latin-1", "hex"],
    "start": ["S", "NP", "C"],
    "output": OUTPUTS,
    "html": ["page.html", "-"],
    "plot": ["plot.gif"],  # a real one is slow
    "checkpoint": ["rounds.json"],
    "other": GRAMMARS,
}


def sentences_of(name):
    """Take them from the grammar's suite, which has good and bad ones."""
    suite = library.suite(name)
    lines = suite.read_text(encoding="utf-8").splitlines() if suite else []
    words = [line.lstrip("* ").rpartition(" : ")[2] for line in lines if line[:1] not in "#"]
    return [each for each in words if len(each.split()) < 9] or ["a"]


def value_for(parameter, sensible, rng):
    if choices(parameter):
        return rng.choice([each for each in choices(parameter) if each not in BINARY])
    if numbers := NUMBERS.get(parameter.kind):
        return rng.choice(numbers[: None if rng.random() < 0.1 else -1])
    if parameter.name in sensible and rng.random() < 0.9:
        return rng.choice(sensible[parameter.name])
    return rng.choice([*ODD_TEXT, *INPUTS, *sensible["sentence"], *sensible["grammar"]])


def drawn(command, sensible, turn, rng):
    """Give some flags with their values, and the arguments. In each round every flag has a turn."""
    declared = {each.name: each for each in parameters_of(command.name)}
    options = [p for p in command.params if p.param_type_name == "option"]
    has_no_end = any(p.name == "max_length" for p in options)
    flags, arguments = [], []
    for parameter in command.params:
        value = value_for(declared[parameter.name], sensible, rng)
        if parameter.param_type_name == "argument":
            if parameter.required or rng.random() < 0.7:
                arguments.append(value)
        elif parameter.name in LEFT_OUT or (parameter.name == "every" and has_no_end):
            continue
        elif options.index(parameter) % len(GRAMMARS) == turn or rng.random() < 2 / len(options):
            flag = rng.choice(parameter.opts + parameter.secondary_opts)
            flags.append([flag] if parameter.is_flag else [flag, value])
    rng.shuffle(flags)
    return flags, arguments


def drive(run, name, grammar, seed):
    """Most odd lines are refused early, so take flags away until there is an answer."""
    rng, command = random.Random(f"{name} {grammar} {seed}"), COMMANDS[name]
    sentences = sentences_of(grammar)
    if name == "align":
        sentences = [f"{source} ||| {rng.choice(sentences)}" for source in sentences]
    for file, text in INPUTS.items():
        Path(file).write_text(text.format(sentence=rng.choice(sentences)), encoding="utf-8")
    sensible = SENSIBLE | {"grammar": [grammar], "name": [grammar], "sentence": sentences}
    flags, arguments = drawn(
        command, sensible, (GRAMMARS.index(grammar) + seed) % len(GRAMMARS), rng
    )
    bounds = [[p.opts[0], BOUNDS[p.name]] for p in command.params if p.name in BOUNDS]
    while True:
        line = [name, *chain(*bounds, *flags), "--", *arguments]
        try:
            status, _, messages = run(*line, stdin=f"{rng.choice(sentences)}\n")
        except Exception as error:
            raise AssertionError(f"gramlog {line} raised {error!r}") from error
        assert status in (0, 1) or (status in (2, 3) and messages), line
        assert "fault in gramlog" not in messages, line  # the REPL survives them
        assert "\x1b" not in messages, line
        assert not list(Path().glob(".*.tmp")), line
        if status < 2 or not flags:
            return status
        flags.remove(next((flag for flag in flags if flag[0] in messages), flags[0]))


@pytest.mark.parametrize("name", COMMANDS)
def test_odd_flags_meet_only_answers_and_messages(cli, name, effort):
    for seed, grammar in product(range(effort), GRAMMARS):
        drive(cli, name, grammar, seed)
