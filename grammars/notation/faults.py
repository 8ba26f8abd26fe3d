"""The wording of the faults that several notations share."""

ONLY_START = "the only directive is %start, followed by a nonterminal"
SECOND_ARROW = "a second arrow: put each rule on its own line, or quote the arrow if it is a word"
NO_LEFT_SIDE = "this rule has nothing before its arrow"
OPEN_QUOTE = "this quote is never closed"
OPEN_QUOTE_IN_WORD = (
    "this quote is not closed at the end of a word; a word such as 's is written \"'s\""
)
OPEN_BRACKET = "this bracket is never closed"
STRAY_BRACKET = "this bracket closes nothing"
OPEN_COMMENT = "this comment is never closed"
BAD_JSON = "a word after $ must be a valid JSON string"


def no_weight(line: int, weighted_line: int) -> str:
    other = "another" if line == weighted_line else "the rule"
    return f"this rule has no weight, but {other} on line {weighted_line} has one"
