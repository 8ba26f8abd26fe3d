"""The arguments and flags that commands share, so that each means the same everywhere."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import gramlog
from gramlog.cli.app import command as command
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.destination import Output as Output

OF_ONE_GRAMMAR = ("start", "settings", "spic", "combinators", "category_bound", "normal_form")
_DEFAULTS = gramlog.Limits()


class Engine(StrEnum):
    native = "native"
    pydatalog = "pydatalog"


class Method(StrEnum):
    top_down = "top-down"
    bottom_up = "bottom-up"
    left_corner = "left-corner"


Json = Annotated[bool, Option("--json", help="Print one JSON object a line.")]
EngineFlag = Annotated[Engine, Option("--engine", help="The Datalog engine.")]
Digits = Annotated[
    int, Option("--digits", min=1, max=3000, metavar="N", help="Digits of an irrational number.")
]
Jobs = Annotated[
    int, Option("--jobs", "-j", min=1, max=1024, metavar="N", help="Work on N threads.")
]
Best = Annotated[int | None, Option("-k", min=0, metavar="N", help="Give the N best.")]
Every = Annotated[bool, Option("--all", help="Give them all.")]
Sample = Annotated[
    int | None, Option("--sample", min=0, metavar="N", help="Draw N at random, by weight.")
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Fix what is drawn at random.")]
MaxLength = Annotated[
    int | None, Option("--max-length", min=0, metavar="N", help="Stop at sentences of N words.")
]
TreeKind = Annotated[
    str | None,
    Option("--tree", metavar="KIND", help="The kind of tree, where a formalism has several."),
]
Weights = Annotated[bool, Option("--weights", help="Give each line its weight.")]
Budget = Annotated[
    float, Option("--budget", min=0, metavar="N", help="Millions of steps of exact algebra.")
]
Trace = Annotated[bool, Option("--trace", help="Show the derived facts, as Earley items.")]
Lower = Annotated[
    bool,
    Option("--lower", help="Lower-case each word, unless the grammar has it only as typed."),
]
Tokenize = Annotated[
    bool,
    Option("--tokenize", help="Split off punctuation, and drop the marks that the grammar lacks."),
]
Letters = Annotated[bool, Option("--letters", help="Take each character for a word.")]
Treebanks = Annotated[
    list[str], Argument(metavar="TREEBANK...", help="Files of trees, perhaps .gz, or folders.")
]
SkipBad = Annotated[bool, Option("--skip-bad", help="Skip and count trees that cannot be read.")]
Lemmas = Annotated[
    bool | None, Option("--lemmas/--no-lemmas", help="Whether leaves are as in (n cats cat).")
]
Column = Annotated[
    str | None,
    Option("--column", metavar="NAME", help="A table's column of sentences (sentence or text)."),
]


def complete_grammar(incomplete: str) -> list[str]:
    """With no bundled grammar to offer, the shell completes the names of files by itself."""
    bundled = [name for name in gramlog.bundled() if name.startswith(incomplete)]
    files = (path.name for path in Path().iterdir() if not path.name.startswith("."))
    return sorted({*bundled, *files}) if bundled else []


def chosen_tree_kind(grammar: gramlog.Grammar, kind: str | None) -> str:
    if kind is not None and kind not in grammar.tree_kinds:
        kinds = ", ".join(grammar.tree_kinds)
        raise gramlog.GramlogError(f"this grammar has no {kind} trees; its kinds are: {kinds}")
    return kind or grammar.tree_kinds[0]


def _limit(flag: str, unit: str, what: str) -> Any:
    return Option(flag, min=1, metavar=unit, help=f"{what}.")


@dataclass(frozen=True)
class FileFlags:
    """How any file is read, and how far a job may go."""

    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The encoding of input, if it is guessed wrong.")
    ] = None
    max_facts: Annotated[int, _limit("--max-facts", "N", "Derived facts")] = _DEFAULTS.facts
    max_computed_facts: Annotated[
        int, _limit("--max-computed-facts", "N", "Facts from recursion through arithmetic")
    ] = _DEFAULTS.computed_facts
    max_memory: Annotated[int, _limit("--max-memory", "MB", "A run's memory")] = _DEFAULTS.memory
    max_file_size: Annotated[int, _limit("--max-file-size", "MB", "A file")] = _DEFAULTS.file_size
    max_nesting: Annotated[int, _limit("--max-nesting", "N", "Nesting")] = _DEFAULTS.nesting
    max_rules: Annotated[int, _limit("--max-rules", "N", "Generated rules")] = _DEFAULTS.rules
    max_arcs: Annotated[int, _limit("--max-arcs", "N", "A machine's size")] = _DEFAULTS.arcs
    max_reductions: Annotated[int, _limit("--max-reductions", "N", "Steps to reduce a meaning")] = (
        _DEFAULTS.reductions
    )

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
            help="A file, the name of a bundled grammar, or - for standard input.",
            autocompletion=complete_grammar,
        ),
    ]
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="cfg, pcfg, mcfg, mg...; else the suffix or content decides."),
    ] = None
    start: Annotated[str | None, Option(metavar="SYMBOL", help="Another start symbol.")] = None
    settings: Annotated[
        list[str] | None, Option("--set", metavar="Q=0.4", help="Give a parameter a value.")
    ] = None
    spic: Annotated[
        bool, Option("--spic", help="Let nothing move out of a specifier (minimalist lexicons).")
    ] = False
    combinators: Annotated[
        str | None,
        Option(
            metavar="NAMES", help="Rules such as application,composition (categorial lexicons)."
        ),
    ] = None
    category_bound: Annotated[
        int | None,
        Option(min=1, metavar="N", help="How deep a category may be (categorial lexicons)."),
    ] = None
    normal_form: Annotated[
        bool | None,
        Option(
            "--normal-form/--no-normal-form",
            help="Leave out spurious derivations (categorial lexicons).",
        ),
    ] = None
    no_meanings: Annotated[
        bool, Option("--no-meanings", help="Pass over a grammar's lambda terms, unread.")
    ] = False
    no_cache: Annotated[
        bool, Option("--no-cache", help="Do without the cache of large compiled grammars.")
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
