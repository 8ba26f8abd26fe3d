"""Replace each regular expression by the words that it matches, for jobs that list sentences."""

from collections.abc import Iterator
from dataclasses import replace

from gramlog.base.errors import GramlogError
from gramlog.compiler.composition.arcs import preterminal_of, with_preterminals
from gramlog.grammars.notation.terminals import MARK, is_unknown, shown
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.grammars.text.examples import all_matches
from gramlog.grammars.text.matching import WordMatcher
from gramlog.grammars.useful import useful_rules


def with_listed_words(matcher: WordMatcher, split: bool) -> Pmcfg:
    """An expression with too many matches stays. With `split`, terminals become their parts."""
    grammar = matcher.grammar
    listed = {each: all_matches(regex) for each, regex in matcher.regexes.items()}
    finite = {terminal: words for terminal, words in listed.items() if words is not None}
    rules = [with_preterminals(rule, set(finite)) for rule in grammar.rules]
    rules += [
        Rule(preterminal_of(each), (), ((word,),))
        for each, words in finite.items()
        for word in words
    ]
    grammar = replace(grammar, rules=tuple(useful_rules(rules, [grammar.start])))
    return grammar.respelt(matcher.parts) if split else grammar


def with_plain_unknown(grammar: Pmcfg) -> Pmcfg:
    return grammar.respelt(lambda word: (_plain(word),)) if grammar.open_terminals else grammar


def _plain(terminal: str) -> str:
    return shown(terminal) if is_unknown(terminal) else terminal


def listed(
    matcher: WordMatcher, sentences: Iterator[tuple[str, ...]], job: str
) -> Iterator[tuple[str, ...]]:
    """Stop with an error at the first sentence in which an expression is left."""
    seen = set()  # different terminals may join to one text
    for words in (tuple(map(_plain, each)) for each in sentences):
        require_listed(matcher, words, job)
        if (sentence := matcher.sentence(words)) not in seen:
            seen.update([sentence] if sentence != words else [])
            yield sentence


def require_listed(matcher: WordMatcher, words: tuple[str, ...], job: str) -> None:
    if terminal := next((word for word in words if word.startswith(MARK)), None):
        raise GramlogError(
            f"{job} would have to list all that {matcher.name_of(terminal)} matches, which is "
            "too much; `gramlog generate -k N` gives examples"
        )
