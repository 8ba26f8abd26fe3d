import pytest

import gramlog
from gramlog.kb import Program


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gramlog.load(3), "expected a path or a name, not int"),
        (lambda: gramlog.load("englsh"), "did you mean english"),
        (lambda: gramlog.load("S -> a"), "gramlog.loads"),
        (lambda: gramlog.load("english").test(3), "expected a path, not int"),
        (lambda: gramlog.loads("S -> a", limits=3), r"Limits\(facts=1000\), not as 3"),
        (lambda: gramlog.loads("S -> a", start=3), "must be a string"),
        (lambda: Program.load("absent.dl", limits=3), "not as 3"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(gramlog.GramlogError, match=message):
        call()


def test_a_bundled_grammar_goes_by_the_name_of_its_file():
    with pytest.raises(gramlog.GramlogError) as caught:
        gramlog.load("branching").parse("a").weight()
    assert caught.value.file == "branching.pcfg"
