"""What holds of the reader and the writer of every notation."""

import warnings

import pytest

import gramlog

# A heading, and a rule for the word {0}.
ENTRIES = {
    "cfg": ("", "S -> '{0}'"),
    "mcfg": ("", "S('{0}')"),
    "fcfg": ("", "S[+F] -> '{0}'"),
    "lcfg": ("", "S[{0}] -> {0}"),
    "scfg": ("", "S -> '{0}' / 'x'"),
    "mg": ("", "{0} :: C"),
    "ccg": (":- S\n", "{0} => S"),
    "lambek": ("", "{0} => s"),
    "tag": ("", "(S {0})"),
    "dcg": ("", "s --> [{0}]."),
}


def read(text, format, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        grammar = gramlog.loads(text, format, **options)
    return grammar, [each.message.message for each in caught]


@pytest.mark.parametrize("format", ENTRIES)
def test_many_repeats_are_one_warning(format):
    heading, rule = ENTRIES[format]
    _, [message] = read(heading + (rule.format("a") + "\n") * 21, format)
    assert message.endswith("it counts once (and 19 more like it)")


@pytest.mark.parametrize(
    ("format", "rule"),
    [
        ("cfg", "S -> 'a{0}' [0.1] [0.2]"),
        ("fcfg", "S[SEM=<f(?x)>] -> 'a{0}'"),
        ("tag", "(S a X{0}!)"),
        ("dcg", "s --> x{0}."),
    ],
)
def test_many_doubts_of_a_kind_are_one_warning(format, rule):
    _, [message] = read("\n".join(map(rule.format, range(20))), format)
    assert message.endswith("(and 19 more like it)")


@pytest.mark.parametrize("format", sorted(ENTRIES.keys() - {"dcg"}))
def test_a_root_beside_a_parameter_reads_back_equal(format):
    heading, rule = ENTRIES[format]
    text = f"{heading}{rule.format('a')} [q]\n{rule.format('b')} [sqrt(2)]\n"
    grammar, _ = read(text, format)
    assert "[sqrt(2)]" in grammar.dumps()
    assert read(grammar.dumps(), format)[0] == grammar
    with pytest.warns(gramlog.GramlogWarning, match="rounded"):
        assert "[1.41421" in grammar.subs(q=1).dumps()


@pytest.mark.parametrize(
    ("format", "rules"),
    [
        ("cfg", "a -> 'x'\nb -> 'y'"),
        ("cfg", "a -> 'x'\nb -> 'y' ('z')"),
        ("cfg", "1.0 a -> 'x'\n1.0 b -> 'y'"),
        ("mcfg", "a('x')\nb('y')"),
        ("fcfg", "a[+F] -> 'x'\nb -> 'y'"),
        ("scfg", "a -> 'x' / 'x'\nb -> 'y' / 'y'"),
    ],
)
def test_the_last_of_two_start_symbols_is_taken_with_a_warning(format, rules):
    grammar, messages = read(f"%start a\n%start b\n{rules}\n", format)
    assert grammar.accepts("y")
    assert messages == ["the start symbol is b, though line 1 names a"]
    assert read(f"%start a # both\n%start b\n{rules}\n", format)[1] == messages
    assert read(f"%start b\n%start b\n{rules}\n", format)[1] == []
    assert read(f"%start a\n%start b\n{rules}\n", format, start="a")[1] == []


def test_a_dcg_takes_the_first_of_two_start_symbols_with_a_warning():
    grammar, messages = read("%start b\n%start here\n%start a\na --> [x].\nb --> [y].\n", "dcg")
    assert grammar.accepts("y")
    assert messages[0] == "the start symbol is b, though line 3 names a"
