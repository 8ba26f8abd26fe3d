"""The page of parses, and pictures as a browser sets them, in headless Chromium."""

from pathlib import Path

import pytest
from conftest import missing, program

import gramlog
from gramlog import Tree
from reference.pictures import collisions

AMBIGUOUS = "Kim saw the dog with a telescope"
SCRIPTS = [
    "WWWWWWWWWW", "mmmmmmmm", "ЖШЩЮжшщю", "私は猫である", "읽었습니다", "e\u0301te\u0301",
    "👩‍👩‍👧🐕", "שָׁלוֹם!", "مستشفيات", "किताबें", "தமிழ்நாடு", "ภาษาไทย", "ქართული",
    "አማርኛ",
]  # fmt: skip


@pytest.fixture(scope="module")
def browser(chromium):
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def chromium():
    resource = pytest.importorskip("resource")
    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        missing("Chromium cannot start under a limit on address space (ulimit -v)")
    return program("chromium")


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_context(offline=True).new_page()


@pytest.fixture
def visit(tab, tmp_path):
    """Open HTML from a file. It may ask for nothing else, and raise no error or dialog."""
    path, events = tmp_path / "page.html", []
    listeners = {
        "request": lambda request: events.append(request.url),
        "console": lambda message: events.append(message.text),
        "pageerror": lambda error: events.append(str(error)),
        "dialog": lambda dialog: (events.append(dialog.message), dialog.dismiss()),
    }

    def open_page(html, scheme="light"):
        path.write_text(html, encoding="utf-8")
        tab.emulate_media(color_scheme=scheme)
        tab.goto(path.as_uri())
        return tab

    for name, listener in listeners.items():
        tab.on(name, listener)
    yield open_page
    for name, listener in listeners.items():
        tab.remove_listener(name, listener)
    assert set(events) == {path.as_uri()}


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def details(page):
    return dict(zip(texts(page, "dt"), texts(page, "dd"), strict=True))


def point_at(page, label):
    page.locator("#shown text").get_by_text(label, exact=True).first.hover()
    return details(page)


def test_stepping_through_parses_shows_where_they_differ(visit):
    page = visit(gramlog.load("english").parse(AMBIGUOUS).html())
    assert page.inner_text("#status") == "Parse 1 of 2"
    assert page.is_hidden("#compared")
    page.click("#next")
    assert page.inner_text("#status") == "Parse 2 of 2"
    assert texts(page, "#shown text.differs") == ["NP"]
    assert texts(page, "#compared text.differs") == ["VP"]
    page.hover("#shown text.differs")
    assert details(page)["Words"] == "the dog with a telescope"
    page.select_option("#other", "")
    assert page.is_hidden("#compared")
    assert texts(page, ".differs") == []


def test_parses_with_the_same_constituents_differ_by_their_rules(visit):
    page = visit(gramlog.loads("S -> A B | B A\nA ->\nB ->").parse("").html())
    page.keyboard.press("c")
    assert texts(page, "text.differs") == ["S", "S"]


def test_a_node_tells_its_words_rule_and_clause(visit):
    page = visit(gramlog.load("english").parse(AMBIGUOUS).html())
    assert point_at(page, "PP") == {
        "Node": "PP",
        "Words": "with a telescope",
        "Rule": "PP -> P NP [1]",
        "Line": "9: PP -> P NP [1]",
        "Clause": "PP(I,K) :- P(I,J), NP(J,K).",
        "Here": "PP(4,7) :- P(4,5), NP(5,7).",
    }
    assert texts(page, "#words .covered") == ["with", "a", "telescope"]


def test_a_discontinuous_node_and_a_copying_one(visit):
    page = visit(gramlog.load("cross_serial").parse("dass mer em Hans es huus hälfed hälfe").html())
    assert "rejected" in page.inner_text("#rejection")
    sentence = "dass mer em Hans es huus hälfed aastriiche"
    page = visit(gramlog.load("cross_serial").parse(sentence).html())
    found = point_at(page, "Last")
    assert found["Words"] == "es huus … aastriiche"
    assert found["Here"] == "Last(4,6,7,8) :- Accusative(4,6), word(aastriiche,7,8)."
    page = visit(gramlog.loads("S(x x) <- A(x, y)\nA('a', 'b')").parse("a a").html())
    assert point_at(page, "S[0:2]")["Here"] == "S(0,2) :- A(0,1,_,_), copy(0,1,1,2)."


def test_the_keyboard_does_everything(visit, cli):
    lines = f"{AMBIGUOUS}\nthe the\nKim barks\n"
    assert cli("parse", "english", "--html", "out.html", "-j", 2, stdin=lines).status == 1
    page = visit(Path("out.html").read_text(encoding="utf-8"))

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
        return page.inner_text("#status")

    assert press("ArrowRight", "ArrowRight") == "Parse 2 of 2"
    assert press("Home", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp") == "Parse 1 of 2"
    assert details(page)["Rule"] == "NP -> Name [0.15]"
    press("c")
    assert texts(page, "#compared text.differs") == ["NP"]
    assert press("n") == "The sentence has 0 parses"
    assert 'rejected: "the the"' in page.inner_text("#rejection")
    assert press("n", "n") == "Parse 1 of 1"
    assert texts(page, "#words bdi") == ["Kim", "barks"]


def test_dark_mode_follows_the_system_and_a_key(visit):
    def is_light_on_dark():
        colours = page.evaluate("""() => [
            getComputedStyle(document.querySelector("text")).fill,
            getComputedStyle(document.querySelector("figure")).backgroundColor,
        ].map((colour) => Number(colour.match(/\\d+/)[0]))""")
        assert abs(colours[0] - colours[1]) > 150
        return colours[0] > colours[1]

    page = visit(gramlog.load("english").parse("Kim barks").html(), "dark")
    assert is_light_on_dark()
    page.keyboard.press("d")
    assert not is_light_on_dark()


def test_labels_stay_text(visit):
    words = ["</script><script>alert(1)</script>", "a&b", "<!--", "&lt;", "$data", "<b>"]
    quoted = " ".join(f"'{word}'" for word in words)
    page = visit(gramlog.loads(f"<script> -> {quoted}", "cfg").parse(words).html())
    assert texts(page, "#shown text") == ["<script>", *words]
    assert page.title() == " ".join(words)
    assert point_at(page, "<script>")["Rule"] == f"<script> -> {quoted}"
    assert page.locator("script").count() == 2


def test_the_page_says_how_much_it_leaves_out(visit):
    page = visit(gramlog.loads("S -> S | 'שלום' 'עולם'").parse("שלום עולם").html(k=3))
    status = "Parse 1 of 3 shown; the sentence has infinitely many parses"
    assert page.inner_text("#status") == status
    assert page.get_attribute("#words", "dir") == "rtl"


def test_pointing_at_a_feature_chooses_its_node(visit):
    page = visit(gramlog.loads("S -> N[NUM=?n]\nN[NUM=sg] -> 'tea'").parse("tea").html())
    assert point_at(page, "sg")["Node"] == "N[NUM=sg]"


def test_a_deep_tree(visit):
    page = visit(gramlog.loads("S -> S 'a' | 'a'").parse(["a"] * 3000).html())
    page.keyboard.press("ArrowDown")
    assert details(page)["Here"] == "S(0,3000) :- S(0,2999), word(a,2999,3000)."


@pytest.mark.parametrize("font", ["", "DejaVu Sans"])
def test_no_script_overlaps(visit, font):
    pairs = [Tree(word, [word, word]) for word in SCRIPTS]
    crossed = [Tree(word, [f"{n}={word}", f"{n + 20}={word}"]) for n, word in enumerate(SCRIPTS)]
    pictures = "".join(Tree("S", children).draw("svg") for children in (pairs, crossed))
    page = visit(f"<meta charset=utf-8><style>svg {{ font-family: {font} }}</style>{pictures}")
    measured = page.evaluate("""() => Array.from(document.querySelectorAll("svg"), (svg) => [
        Array.from(svg.querySelectorAll("text"), (text) => {
            const { x, width } = text.getBBox(), y = Number(text.getAttribute("y"));
            return [x, y - 13, x + width, y + 5];
        }),
        Array.from(svg.querySelectorAll("path"), (path) => path.getAttribute("d")),
    ])""")
    assert [len(boxes) for boxes, _ in measured] == [3 * len(SCRIPTS) + 1] * 2
    assert [collisions(*each) for each in measured] == [[], []]
