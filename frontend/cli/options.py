"""The arguments and flags that commands share, so that each means the same everywhere."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import gramlog
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.destination import Output as Output
from gramlog.cli.registry import command as command

OF_ONE_GRAMMAR = ("start", "settings", "spic", "combinators", "category_bound", "normal_form")
_DEFAULTS = gramlog.Limits()


class Engine(StrEnum):
    native = "native"
    pydatalog = "pydatalog"


class Method(StrEnum):
    top_down = "top-down"
    bottom_up = "bottom-up"
    left_corner = "left-corner"


Json = Annotated[bool, Option("--json", help="Print JSON, one object a line.")]
EngineFlag = Annotated[Engine, Option("--engine", help="Which Datalog engine runs.")]
Digits = Annotated[
    int,
    Option("--digits", min=1, max=3000, metavar="N", help="Write irrational numbers to N digits."),
]
Jobs = Annotated[
    int, Option("--jobs", "-j", min=1, max=1024, metavar="N", help="Work on N sentences at once.")
]
Best = Annotated[int | None, Option("-k", min=0, metavar="N", help="Give the N best results.")]
Every = Annotated[bool, Option("--all", help="Give all the results.")]
Sample = Annotated[
    int | None,
    Option("--sample", min=0, metavar="N", help="Pick N results at random, by their weights."),
]
Seed = Annotated[
    int | None,
    Option("--seed", metavar="N", help="Fix the random choices: the same N gives the same result."),
]
MaxLength = Annotated[
    int | None,
    Option("--max-length", min=0, metavar="N", help="Leave out sentences of more than N words."),
]
TreeKind = Annotated[
    str | None,
    Option(
        "--tree", metavar="KIND", help="The kind of tree, such as xbar, derived or dependencies."
    ),
]
Weights = Annotated[bool, Option("--weights", help="Print the weights too.")]
Budget = Annotated[
    float, Option("--budget", min=0, metavar="N", help="Millions of steps of exact algebra.")
]
Trace = Annotated[bool, Option("--trace", help="Show the working that leads to the answer.")]
Latex = Annotated[bool, Option("--latex", help="Write LaTeX in place of plain text.")]
Trees = Annotated[bool, Option("--trees", help="Show the trees of each result.")]
Rounds = Annotated[
    int | None, Option("--rounds", min=0, metavar="N", help="Stop learning after N rounds in all.")
]
Semiring = Annotated[
    str | None,
    Option(
        "--semiring",
        metavar="NAME",
        help="What to compute: boolean (is there a derivation?), counting (how many?), viterbi "
        "(the best weight), inside (the total), log (its logarithm), rational or sympy (the exact "
        "total), or in a program tropical (the least cost).",
    ),
]
Goal = Annotated[
    str, Argument(metavar="GOAL", help="A question in Datalog. Capitalised names are variables.")
]
Rules = Annotated[
    str | None, Option("--rules", metavar="FILE", help="Add Datalog rules that the goal may use.")
]
Format = Annotated[
    str | None,
    Option("--format", metavar="NAME", help="The notation (cfg, mg, foma...), if guessed wrong."),
]
Symbols = Annotated[
    str | None,
    Option("--symbols", metavar="FILE", help="The words for an automaton's numbered labels."),
]
Input = Annotated[
    str | None,
    Option(
        "--input", "-i", metavar="FILE", help="Read this file of lines, or CSV, TSV or xlsx table."
    ),
]
Lower = Annotated[
    bool,
    Option("--lower", help="Lower-case each word, unless it is known only as typed."),
]
Tokenize = Annotated[
    bool,
    Option("--tokenize", help="Split punctuation from words, and drop unknown marks."),
]
Letters = Annotated[bool, Option("--letters", help="Take each character for a word.")]
Treebanks = Annotated[
    list[str], Argument(metavar="TREEBANK...", help="Files of trees, or folders of such files.")
]
SkipBad = Annotated[bool, Option("--skip-bad", help="Skip and count trees that cannot be read.")]
Lemmas = Annotated[
    bool | None,
    Option("--lemmas/--no-lemmas", help="Whether a lemma follows each word: (n cats cat)."),
]
Column = Annotated[
    str | None,
    Option("--column", metavar="NAME", help="The table's column, if not headed sentence or text."),
]


def complete_grammar(incomplete: str) -> list[str]:
    """With no bundled grammar to offer, the shell completes the names of files by itself."""
    bundled = [name for name in gramlog.bundled() if name.startswith(incomplete)]
    files = (path.name for path in Path().iterdir() if not path.name.startswith("."))
    return sorted({*bundled, *files}) if bundled else []


def chosen_tree_kind(grammar: gramlog.Grammar, kind: str | None) -> str:
    from gramlog.parse import checked_kind

    return checked_kind(grammar.tree_kinds, kind)


def refuse_together(given: Mapping[str, object]) -> None:
    """Take flags with their values, of which at most one may be other than None and False."""
    if sum(value is not None and value is not False for value in given.values()) > 1:
        *others, last = given
        raise gramlog.GramlogError(f"choose one of {', '.join(others)} and {last}")


def _limit(flag: str, unit: str, what: str) -> Any:
    return Option(flag, min=1, metavar=unit, help=f"{what}.")


@dataclass(frozen=True)
class FileFlags:
    """How any file is read, and how far a job may go."""

    encoding: Annotated[
        str | None,
        Option(metavar="NAME", help="The files' encoding, such as latin-1, if guessed wrong."),
    ] = None
    max_facts: Annotated[int, _limit("--max-facts", "N", "Facts derived in one run")] = (
        _DEFAULTS.facts
    )
    max_computed_facts: Annotated[
        int, _limit("--max-computed-facts", "N", "Facts made by arithmetic")
    ] = _DEFAULTS.computed_facts
    max_memory: Annotated[int, _limit("--max-memory", "MB", "Memory for one run")] = (
        _DEFAULTS.memory
    )
    max_file_size: Annotated[int, _limit("--max-file-size", "MB", "The size of a file")] = (
        _DEFAULTS.file_size
    )
    max_nesting: Annotated[int, _limit("--max-nesting", "N", "Depth of nested brackets")] = (
        _DEFAULTS.nesting
    )
    max_rules: Annotated[int, _limit("--max-rules", "N", "Rules that gramlog makes")] = (
        _DEFAULTS.rules
    )
    max_arcs: Annotated[int, _limit("--max-arcs", "N", "The size of an automaton")] = _DEFAULTS.arcs
    max_reductions: Annotated[
        int, _limit("--max-reductions", "N", "Steps to simplify a meaning")
    ] = _DEFAULTS.reductions

    @property
    def limits(self) -> gramlog.Limits:
        return gramlog.Limits(
            facts=self.max_facts,
            computed_facts=self.max_computed_facts,
            memory=self.max_memory,
            file_size=self.max_file_size,
            nesting=self.max_nesting,
            rules=self.max_rules,
            arcs=self.max_arcs,
            reductions=self.max_reductions,
        )


@dataclass(frozen=True, kw_only=True)
class GrammarFile(FileFlags):
    grammar: Annotated[
        str,
        Argument(
            metavar="GRAMMAR",
            help="A grammar file, or else a name that `gramlog grammars` lists.",
            autocompletion=complete_grammar,
        ),
    ]
    format: Format = None
    start: Annotated[
        str | None, Option(metavar="SYMBOL", help="Use this start symbol, not the grammar's own.")
    ] = None
    settings: Annotated[
        list[str] | None,
        Option(
            "--set", metavar="Q=0.4", help="Give a value to a parameter in the weights. Repeatable."
        ),
    ] = None
    spic: Annotated[
        bool, Option("--spic", help="Minimalist: let nothing move out of a specifier.")
    ] = False
    combinators: Annotated[
        str | None,
        Option(metavar="NAMES", help="CCG: the rules to use, as in application,composition."),
    ] = None
    category_bound: Annotated[
        int | None,
        Option(min=1, metavar="N", help="CCG: how deeply a category may nest."),
    ] = None
    normal_form: Annotated[
        bool | None,
        Option(
            "--normal-form/--no-normal-form",
            help="CCG: whether to drop derivations that mean the same.",
        ),
    ] = None
    no_meanings: Annotated[
        bool, Option("--no-meanings", help="Skip the grammar's lambda terms, unread.")
    ] = False
    no_cache: Annotated[
        bool, Option("--no-cache", help="Do without the cache of compiled grammars.")
    ] = False

    def load(
        self, engine: str = "native", strategy: str = "earley", **tokenizing: bool
    ) -> gramlog.Grammar:
        """`tokenizing` may hold `lower`, `tokenize` and `letters`."""
        keywords: dict[str, Any] = {**self.keywords, **tokenizing}
        return self.with_values(
            gramlog.load(
                self.grammar,
                self.format,
                encoding=self.encoding,
                engine=engine,
                strategy=strategy,
                **keywords,
            )
        )

    @property
    def keywords(self) -> dict[str, Any]:
        """What the flags say to both `gramlog.load` and `gramlog.loads`."""
        given = {name: getattr(self, name) for name in OF_ONE_GRAMMAR if name != "settings"}
        always = {
            "limits": self.limits,
            "cache": not self.no_cache,
            "meanings": not self.no_meanings,
        }
        return always | {k: v for k, v in given.items() if v is not None}

    def with_values(self, grammar: gramlog.Grammar) -> gramlog.Grammar:
        values = {}
        for setting in self.settings or ():
            name, equals, value = setting.partition("=")
            if not equals:
                raise gramlog.GramlogError(f"--set takes NAME=VALUE, as in q=0.4, not {setting}")
            values[name.strip()] = value
        return grammar.subs(**values) if values else grammar
