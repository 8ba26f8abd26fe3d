import pickle
import random

import pytest

import gramlog
from gramlog.grammars.tokenizer import Tokenizer

BOTH = Tokenizer(lower=True, tokenize=True)


@pytest.mark.parametrize(
    ("typed", "known", "words"),
    [
        ("The dog barks.", "the dog barks .", "the dog barks ."),
        ("The dog barks.", "the dog barks", "the dog barks"),
        ("Kim saw SAM!", "Kim saw sam", "Kim saw sam"),
        ("Bill", "Bill bill", "bill"),
        ("Kim's dog doesn’t.", "Kim 's dog does n't", "Kim 's dog does n't"),
        ("It doesn't.", "it doesn't does n't", "it doesn't"),
        ("(Mr. Li, of the U.S.)", "Mr. U.S. , ( )", "( Mr. li , of the U.S. )"),
        ("(yes)", "-LRB- -RRB-", "-LRB- yes -RRB-"),
        ("{yes}", "-LCB- -RCB-", "-LCB- yes -RCB-"),
        ("(yes)", "yes", "( yes )"),
        ('He said "no."', "`` '' .", "he said `` no . ''"),
        ("“No,” he said", "no he said", "no he said"),
        ("well-known 3.14, 1,000", ",", "well-known 3.14 , 1,000"),
        ("1-2*(x+1)", "1 2 - * + x ( )", "1 - 2 * ( x + 1 )"),
        ("a<=b", "a b < = <=", "a <= b"),
        ("wait... what?!", "... ?", "wait ... what ?"),
        ("a + b", "a b", "a + b"),
        ("¿Dónde ESTÁ?", "dónde está", "dónde está"),
        ("कुत्ता भौंकता है।", "है", "कुत्ता भौंकता है"),
        ("...", "a", ""),
    ],
)
def test_typed_text_becomes_the_grammars_words(typed, known, words):
    assert BOTH.words(typed.split(), set(known.split())) == tuple(words.split())


def test_each_option_works_alone():
    known = {"the", "dog", "."}
    assert Tokenizer(lower=True).words(["The", "Dog."], known) == ("the", "dog.")
    assert Tokenizer(tokenize=True).words(["The", "dog."], known) == ("The", "dog", ".")


def test_known_words_are_never_changed_and_no_letter_is_lost():
    chance = random.Random(1)
    for _ in range(500):
        words = ["".join(chance.choices("ab1.'-(,", k=chance.randint(1, 6))) for _ in range(5)]
        assert BOTH.words(words, set(words)) == tuple(words)
        found = BOTH.words(words, set(words[:2]))
        assert all(found)
        assert [*filter(str.isalnum, "".join(found))] == [*filter(str.isalnum, "".join(words))]


def test_the_options_hold_for_every_call_and_survive_a_pickle():
    grammar = pickle.loads(pickle.dumps(gramlog.load("english", lower=True, tokenize=True)))
    assert grammar.tokens("The dog chased Kim.") == ("the", "dog", "chased", "Kim")
    assert grammar.accepts("The dog chased Kim.")
    assert grammar.query("word(W,0,1)", "The dog barks.") == [{"W": "the"}]
    assert [bool(forest) for forest in grammar.parse_many(["Tea barks!", "Tea!"])] == [True, False]
    assert not gramlog.load("english").accepts("The dog barks.")


@pytest.mark.parametrize(
    ("sentence", "options"),
    [
        ("The dog barks", ["lower"]),
        ("the dog barks.", ["tokenize"]),
        ("the dog barks .", ["tokenize"]),
        ("The dog barks.", ["lower", "tokenize"]),
        ("Barks.", ["lower", "tokenize"]),
        ("The yak barks", ["lower"]),
        ("the Yak barks", []),
        ("the yak. barks", []),
        ("dog the barks", []),
    ],
)
def test_a_rejection_suggests_the_options_that_would_help(sentence, options):
    rejection = gramlog.load("english").parse(sentence).rejection
    assert rejection.helpful_options == options
    assert [name for name in ("lower", "tokenize") if f"--{name}" in str(rejection)] == options


def test_options_that_are_on_are_not_suggested():
    grammar = gramlog.load("english", lower=True)
    assert grammar.parse("The dog barks.").rejection.helpful_options == ["tokenize"]
