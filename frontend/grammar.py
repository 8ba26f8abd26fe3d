"""The public grammar. Its methods check their arguments, and leave the work to the rooms."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gramlog.base.arguments import require_sentences, require_whole
from gramlog.base.errors import GramlogError, GramlogWarning, did_you_mean, warn
from gramlog.base.files import StrPath, read_source
from gramlog.base.frames import KeyedRows, Rows
from gramlog.base.versions import require_known_version
from gramlog.base.wording import counted
from gramlog.compiled import Compiled, Input, Rules, Sentence, Settings, checked_automaton
from gramlog.forest import Forest
from gramlog.grammars.formalism import Formalism, Provenance
from gramlog.grammars.notation.weights import is_irrational, parameter_value
from gramlog.grammars.text.lexer import tokens
from gramlog.language_methods import LanguageMethods
from gramlog.solvers.parallel.threads import in_order
from gramlog.solvers.partition.algebra_budget import DEFAULT_BUDGET

if TYPE_CHECKING:
    from gramlog.base.cache import Entry
    from gramlog.entailment import Entailment
    from gramlog.grammars.finite_state.automaton import Automaton
    from gramlog.interpretation import Facts, Readings
    from gramlog.kb import Program, Proof
    from gramlog.rule_list import RuleList
    from gramlog.solvers.checking.report import Report
    from gramlog.suite import SuiteResult
    from gramlog.translation import Pair, Translation

Answer = dict[str, str | int]


class Grammar(LanguageMethods):
    """A grammar of any formalism, from `load` or `loads`. It never changes, so threads may share
    it.

    A sentence is a string, which is split at white space, or a sequence of words. Two grammars are
    equal if they have the same start symbol, rules and weights. A pickle keeps the exact weights,
    the settings and the warnings, and opens in this version of gramlog and in later ones.
    """

    def __init__(
        self,
        formalism: Formalism,
        settings: Settings,
        provenance: Provenance | None = None,
        entry: "Entry | None" = None,
    ) -> None:
        self._formalism, self._settings, self._provenance = formalism, settings, provenance
        self._pmcfg = formalism.pmcfg
        self._compiled = Compiled(formalism, settings, entry)

    @property
    def start(self) -> str:
        """The start symbol."""
        return self._pmcfg.start

    @property
    def format(self) -> str:
        """The name of the format that `dumps` writes."""
        return self._formalism.format

    @property
    def words(self) -> frozenset[str]:
        """The set of its words."""
        return self._formalism.vocabulary

    @cached_property
    def rules(self) -> "RuleList":
        """A tuple with a `WeightedRule` for each rule, lexical entry or elementary tree.

        It prints one to a line, and has `to_pandas()`. Optional parts are spelt out, and a
        repetition may be reworded. A Markov model gives the rules of its states, up to the limit on
        rules.
        """
        from gramlog.rule_list import rules_of

        return rules_of(self._formalism)

    @cached_property
    def nonterminals(self) -> frozenset[str]:
        """The set of the author's categories and the `start`, with no other that gramlog made.

        Those of a minimalist lexicon are plain, as C is; a rule's `lhs` has all its features.
        """
        from gramlog.grammars.rule_listing import listed_categories

        return listed_categories(self._formalism)

    @property
    def weighted(self) -> bool:
        """Whether its rules have weights."""
        return self._pmcfg.weighted

    @property
    def parameters(self) -> tuple[str, ...]:
        """The sorted names of the parameters that weights mention."""
        return self._pmcfg.parameters

    @property
    def warnings(self) -> tuple[GramlogWarning, ...]:
        """What the reader warned of."""
        return self._formalism.warnings

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        """The kinds of tree that `Parse.tree_as` takes. The first is that of `Parse.tree`."""
        return self._formalism.tree_kinds

    @property
    def relations(self) -> dict[str, int]:
        """Map each relation that a query sees, the nonterminals too, to its number of arguments."""
        return dict(self._compiled.relations.arities)

    def tokens(self, sentence: Sentence) -> tuple[str, ...]:
        """Give the words that are parsed: see `lower` and `tokenize` of `gramlog.load`."""
        return self._compiled.tokens(sentence)

    def accepts(self, sentence: Input) -> bool:
        """Tell whether a sentence is grammatical, or whether any sentence of an `Automaton` is."""
        return bool(self.parse(sentence))

    def parse(self, sentence: Input) -> Forest:
        """Give the `Forest` of a sentence. That of an `Automaton` has the parses of all its
        sentences.
        """
        return self._parsed(sentence, set())

    def _parsed(self, sentence: Input, asked: set[str]) -> Forest:
        if not isinstance(sentence, str) and isinstance(sentence, Iterable):
            sentence = tokens(sentence)
        forest = self._forest(sentence, asked)
        forest._origin = self, sentence
        return forest

    def _forest(self, sentence: Input, asked: set[str]) -> Forest:
        if not isinstance(sentence, Iterable):
            from gramlog.automaton_forest import AutomatonForest

            return AutomatonForest(self._compiled, checked_automaton(sentence))
        return Forest(self._compiled, self.tokens(sentence), asked)

    def parse_many(self, sentences: Iterable[Input], jobs: int = 1) -> Iterator[Forest]:
        """Yield a forest for each sentence, in order.

        With several `jobs`, the threads also compute ahead what was asked of earlier forests.
        """
        if isinstance(sentences, str):
            raise GramlogError("parse_many takes many sentences; for one string, use parse")
        require_sentences(sentences)
        asked: set[str] = set()

        def parse(sentence: Input) -> Forest:
            forest = self._parsed(sentence, asked)
            if jobs > 1:
                forest._precompute()
            return forest

        return in_order(parse, sentences, jobs)

    def trace(self, sentence: Sentence) -> list[str]:
        """List the facts that the sentence gives rise to; for a CFG, as Earley items."""
        return self._compiled.trace(sentence)

    def query(self, goal: str, sentence: "Input | None" = None, rules: Rules = "") -> Rows[Answer]:
        """List the sorted answers to a Datalog goal, as dicts: `[{}]` is yes and `[]` is no.

        `sentence` may be an `Automaton`, and a goal about the grammar needs none. `rules` is
        Datalog text, or the `Path` of a file. The list has `to_pandas()`.
        """
        query = self._compiled.query(goal, rules)
        return query.answers(self._compiled.facts_for(query, sentence))

    def why(
        self, goal: str, sentence: "Input | None" = None, rules: Rules = ""
    ) -> "list[tuple[Answer, Proof]]":
        """Pair each answer of `query` with a `Proof`. The arguments are as for `query`."""
        query = self._compiled.query(goal, rules)
        if not isinstance(sentence, Iterable):
            return query.why(self._compiled.facts_for(query, sentence))
        words = sentence if isinstance(sentence, str) else list(sentence)
        explain = self._compiled.explanation(words)
        return query.why(self._compiled.facts_for(query, words), explain)

    def needs_sentence(self, goal: str, rules: Rules = "") -> bool:
        """Tell whether a goal, with these `rules`, is about a sentence and not only the grammar."""
        return self._compiled.relations.need_a_sentence(self._compiled.query(goal, rules).needed)

    def interpret(
        self, sentence: Sentence, k: int | None = None, *, model: "Facts | None" = None
    ) -> "Readings":
        """Give each distinct `Reading` of a sentence, or the first `k`.

        The sequence is built only as far as it is read, and has `to_pandas()`. With a `model`, each
        reading has a value. That is a path, a map from predicates to rows, a `Program` or a
        `Database`, which spares reading the facts again for each sentence. A question with several
        variables has tuples for answers.
        """
        from gramlog.interpretation import interpret

        return interpret(Forest(self._compiled, self.tokens(sentence), set()), k, model)

    def entails(
        self,
        premise: Sentence,
        conclusion: Sentence,
        *,
        axioms: StrPath | None = None,
        reading: int | None = None,
        encoding: str | None = None,
    ) -> "Entailment":
        """Give the `Entailment`: whether the conclusion follows by monotonicity.

        It must follow in each reading of the premise, or in the one whose number, from 1, is
        `reading`. `axioms` is the path of a file with lines such as `pug <= dog`.
        """
        from gramlog.entailment import entails

        return entails(self._compiled, premise, conclusion, axioms, reading, encoding)

    def translate(self, sentence: Input, k: int | None = None) -> "Rows[Translation]":
        """List every `Translation`, or the `k` with the best derivations.

        The grammar must be synchronous. The list has `to_pandas()`.
        """
        from gramlog.translation import translations

        return translations(self._compiled, sentence, k)

    def align(self, source: Sentence, target: Sentence, k: int = 1) -> "Pair":
        """Parse a sentence with its translation, and give a `Pair` with the `k` best alignments."""
        from gramlog.translation import align

        return align(self._compiled, source, target, k)

    def reversed(self) -> "Grammar":
        """Swap the two sides of a synchronous grammar."""
        from gramlog.translation import reversed_grammar

        return Grammar(reversed_grammar(self._compiled), self._settings)

    def intersect(self, automaton: "Automaton | str") -> "Grammar":
        """Give the grammar of the sentences that an automaton or a pattern has too."""
        from gramlog.automaton_forest import intersection

        return Grammar(intersection(self._compiled, automaton), self._settings)

    def test(self, suite: StrPath, jobs: int = 1, *, encoding: str | None = None) -> "SuiteResult":
        """Give the `SuiteResult` for the file of judgements at this path."""
        from gramlog.suite import run_suite

        return run_suite(read_source(suite, self._settings.limits, encoding), self.parse, jobs)

    def compile(self, strategy: str = "bottom-up", *, weights: bool = False) -> "Program":
        """Give the clauses, as a `Program` whose input is `word(W,I,J)` and `length(N)`.

        `strategy` is "bottom-up" or "earley". With `weights`, each clause has its rule's.
        """
        from gramlog.kb import Program

        limits = self._settings.limits
        program = Program(self._compiled.clauses(strategy, weights), limits=limits)
        if not self._pmcfg.is_exact:
            program._compiled_from = self, strategy, weights
        return program

    def export(
        self,
        to: str,
        strategy: str = "bottom-up",
        sentence: Sentence | None = None,
        *,
        weights: bool = False,
    ) -> str:
        """Write the text of `gramlog compile`. `strategy` and `weights` are as for `compile`.

        `to` is "datalog", "prolog", "clingo" or "pydatalog" for the clauses, to which a `sentence`
        adds its facts; or "mcfg" or "ccpc" for the multiple context-free grammar that they come
        from.
        """
        from gramlog.grammars.mcfg.grammar import write_ccpc, write_mcfg

        if to in ("mcfg", "ccpc"):
            self._formalism.require_words(f"export to {to}")
            self._pmcfg.require_fixed_words(f"export to {to}")
            exact = self._exact(f"export to {to}").pmcfg
            return (write_mcfg if to == "mcfg" else write_ccpc)(exact)
        return self._compiled.export(to, strategy, sentence, weights)

    def dumps(self, *, digits: int = 30) -> str:
        """Write text that reads back equal, but for irrational weights, which get `digits`.

        It has none of the settings of `load`, nor the machine of `through`.
        """
        from gramlog.solvers.partition.equations import require_digits

        digits = require_digits(digits)
        rules = () if self.parameters or self._formalism.chain else self._pmcfg.rules
        if any(is_irrational(rule.weight) for rule in rules):
            warn(f"irrational weights are rounded to {digits} digits")
        return self._formalism.dumps(digits)

    def to_nltk(self) -> Any:
        """Give an `nltk.CFG` or `nltk.PCFG`, or for a feature grammar a `FeatureGrammar`."""
        from gramlog.interop.nltk import grammar_to_nltk

        return grammar_to_nltk(self._formalism)

    def subs(self, /, **values: object) -> "Grammar":
        """Give values to parameters: `g.subs(q=0.4)`. The float 0.4 means 2/5."""
        for name in values:
            if name not in self.parameters:
                hint = did_you_mean(name, self.parameters)
                raise GramlogError(f"the grammar has no parameter {name}{hint}")
        weights = {name: parameter_value(name, value) for name, value in values.items()}
        provenance = self._provenance and self._provenance.substituted(weights)
        return Grammar(self._formalism.substituted(weights), self._settings, provenance)

    def check(
        self,
        *,
        tolerance: float = 1e-4,
        equations: str | None = None,
        digits: int = 30,
        budget: float = DEFAULT_BUDGET,
        ambiguity: int | None = None,
    ) -> "Report":
        """Give a `Report`, which decides whether the weights add up, and says why not.

        Decimals that miss 1 by at most `tolerance` are taken to be rounded. `equations`, "text" or
        "latex", adds the equations for the total weights. The total is given to so many `digits`,
        and exact algebra stops after `budget` millions of steps. `ambiguity` also looks for a
        sentence of up to so many words that has two trees.
        """
        from gramlog.solvers.checking.check import check

        form, limits = self._formalism, self._settings.limits
        report = check(
            form,
            limits,
            tolerance=tolerance,
            digits=digits,
            budget=budget,
            style=equations,
            exact=self._exact,
        )
        if ambiguity is None:
            return report
        from gramlog.solvers.checking.ambiguity_report import with_ambiguity

        require_whole("ambiguity", ambiguity)
        exact = self._compiled.exact("--ambiguity", ambiguity)
        matcher, gap = exact.matcher, "" if exact.reads_characters else " "
        return with_ambiguity(
            report,
            exact.grammar,
            matcher,
            ambiguity,
            limits,
            parse=lambda words: self.parse(gap.join(words)),
            gap=gap,
        )

    def partition(self, *, budget: float = DEFAULT_BUDGET) -> KeyedRows[str, Any]:
        """Map each nonterminal to the total weight of its derivations, an exact sympy value.

        It is a rational, radicals, a `CRootOf` or `oo`. `budget` is as for `check`. The dict has
        `to_pandas()`.
        """
        from gramlog.solvers.partition.symbolic.exact import partition_function

        totals = partition_function(self._exact("the partition function").pmcfg, budget)
        return KeyedRows(totals, ("nonterminal", "z"))

    def normalize(
        self,
        *,
        local: bool = False,
        decimals: bool = False,
        digits: int = 30,
        budget: float = DEFAULT_BUDGET,
    ) -> "Grammar":
        """Give the proper, consistent grammar with the same distribution over trees.

        With `local`, only rescale the rules of each nonterminal. With `decimals`, write no
        fractions. Weights that are rounded to `digits` give a warning. `budget` is as for `check`.

        With `decimals`, labels that NLTK cannot read, such as PRP$, are renamed with a notice, and
        an induced grammar's trees then show the new names.
        """
        from gramlog.solvers.transform.normalize import normalize

        is_kept = local and self._formalism.reweighted(self._pmcfg)
        form = self._formalism if is_kept else self._exact("normalize")
        return self._rewritten(
            *normalize(form, local=local, decimals=decimals, digits=digits, budget=budget)
        )

    def transform(
        self,
        *steps: str,
        unweighted: bool = False,
        digits: int = 30,
        budget: float = DEFAULT_BUDGET,
    ) -> "Grammar":
        """Apply steps in order, so that each sentence keeps its weight.

        They are "trim", "remove-empty", "remove-unary", "cnf", "gnf", "left-corner" and "ab". With
        `unweighted`, drop the weights and keep only the language. `digits` and `budget` are as for
        `normalize`.
        """
        from gramlog.solvers.transform.pipeline import transform

        form, limits = self._exact("transform"), self._settings.limits
        return self._rewritten(
            *transform(form, steps, limits, unweighted=unweighted, digits=digits, budget=budget)
        )

    def _exact(self, job: str) -> Formalism:
        return self._compiled.exact(job).formalism

    def _rewritten(self, formalism: Formalism, notices: list[str]) -> "Grammar":
        for notice in notices:
            warn(notice)
        return Grammar(formalism, self._settings)

    def _repr_html_(self) -> str:
        from gramlog.drawing.notebook import grammar_html

        return grammar_html(self._formalism)

    def __reduce__(self) -> tuple[object, ...]:
        from gramlog.grammars.stored.formalisms import VERSION, store

        stored = store(self._formalism, self._provenance, self._settings.limits)
        return restore_grammar, (VERSION, stored, self._settings.stored())

    def __copy__(self) -> "Grammar":
        return Grammar(self._formalism, self._settings, self._provenance)

    def __deepcopy__(self, memo: object) -> "Grammar":
        return self.__copy__()

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Grammar)
            and self._formalism.equality_key == other._formalism.equality_key
        )

    def __hash__(self) -> int:
        return hash(self._formalism.equality_key)

    def __repr__(self) -> str:
        if self._formalism.chain:
            return f"<Grammar {self.format}, {counted(len(self.words), 'word')}>"
        rules = sum(1 for _ in self._formalism.own_rules() or self._pmcfg.rules)
        return f"<Grammar {self.format}, start {self.start}, {counted(rules, 'rule')}>"


def require_grammar(given: object) -> None:
    if not isinstance(given, Grammar):
        kind = type(given)
        maker = "from_nltk" if kind.__module__.startswith("nltk") else "load"
        raise GramlogError(f"expected a grammar from gramlog.{maker}, not {kind.__name__}")


def restore_grammar(version: int, *data: Any) -> Grammar:
    """Pickles name this function, so it keeps its name and its module."""
    from gramlog.grammars.stored.formalisms import VERSION, restore

    require_known_version("pickled grammar", version, VERSION)
    stored, settings = data[0], Settings.restored(**data[1])
    formalism, provenance = restore(stored, settings.limits)
    return Grammar(formalism, settings, provenance)
