import pytest

import gramlog
from gramlog.grammars.semantics.reader import read_term

LEXICON = r"""%start C
every :: =N D -k {\P Q.all x.(P(x) -> Q(x))}
some :: =N D -q {\P Q.exists x.(P(x) & Q(x))}
some :: =N D {\P Q.exists x.(P(x) & Q(x))}
one :: =N D {\P Q.exists x.(P(x) & Q(x))}  # in place :: {only}
Ann :: D -k {ann}
Kim :: D {kim}
who :: D -wh {\P x.(person(x) & P(x))}
cook :: N {cook}
pie :: N {\x.pie(x)}
bun :: N {\x.bun(x)}
bun :: N {\x.hairdo(x)}
big :: A {big}
of :: =D P {\y x.of(x,y)}
today :: Adv {\p.today(p)}
tasted :: =D =D V {\y x.tasted(x,y)}
sang :: =D V {sang}
that :: =C Cmp
'' :: =V +k C
'' :: =V +q~ +k C
'' :: =V +k +q~ C
'' :: =V +k +wh C
A >> N
N << P
C << Adv
"""


@pytest.fixture(scope="module")
def lexicon():
    return gramlog.loads(LEXICON)


@pytest.mark.parametrize(
    ("sentence", "meanings"),
    [
        (
            "every cook tasted some pie",
            "all x.(cook(x) -> exists y.(pie(y) & tasted(x,y)));"
            "exists y.(pie(y) & all x.(cook(x) -> tasted(x,y)))",
        ),
        ("Ann tasted Kim", "tasted(ann,kim)"),
        ("Ann sang today", "today(sang(ann))"),
        ("who Ann tasted", r"\x.(person(x) & tasted(ann,x)); \x.(person(x) & tasted(x,ann))"),
        ("every big cook sang", "all x.(big(x) & cook(x) -> sang(x))"),
        (
            "every big bun sang",
            "all x.(big(x) & bun(x) -> sang(x)); all x.(big(x) & hairdo(x) -> sang(x))",
        ),
        # Landing below its host, "some pie" would leave its variable free.
        ("every cook of some pie sang", "exists y.(pie(y) & all x.(of(x,y) & cook(x) -> sang(x)))"),
    ],
)
def test_readings(lexicon, sentence, meanings):
    readings = lexicon.interpret(sentence)
    assert {read_term(each.formula) for each in readings} == set(
        map(read_term, meanings.split(";"))
    )
    assert sorted(readings[0].tree.leaves()) == sorted(sentence.split())


def test_a_clash_in_every_derivation_names_its_item(lexicon):
    with pytest.raises(gramlog.GramlogError, match=r"types clash.*<e,<e,\?>>.*<<e,t>,t>") as caught:
        list(lexicon.interpret("Ann tasted one pie"))
    assert caught.value.line == 16


@pytest.mark.parametrize(
    ("meaning", "message"), [("", "no meaning"), (r"{\F.F(F)}", "types clash")]
)
def test_an_item_needs_a_term_that_has_a_type(meaning, message):
    lexicon = gramlog.loads(f"a :: =D C {{a}}\nb :: D {meaning}")
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        list(lexicon.interpret("a b"))
    assert caught.value.line == 2


def test_terms_read_back_beside_weights(lexicon):
    assert gramlog.loads(lexicon.dumps()).dumps() == lexicon.dumps()
    weighted = gramlog.loads("a :: C {(p <-> q)} [1/4]\na :: C {p} 0.75\n{ :: D [1]", "mg")
    assert [each.formula for each in weighted.interpret("a")] == ["p", "(p <-> q)"]


def test_a_malformed_term_has_its_place():
    text = "a :: C {([x],[dog(x)])}"
    with pytest.raises(gramlog.GramlogError, match="DRT") as caught:
        gramlog.loads(text)
    assert caught.value.column == 9
    assert gramlog.loads(text, meanings=False).accepts("a")
    with pytest.raises(gramlog.GramlogError, match="braces"):
        gramlog.loads("a :: C {f(x)", "mg")
