"""Exact, fast parsing and grammar analysis on a Datalog engine.

>>> import gramlog
>>> gramlog.loads("S -> S S | 'a'").parse("a a a a").count()
5

The names in `__all__`, here and in `gramlog.kb`, are the public interface. The rest is private.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gramlog.base.stored import provide_restore
from gramlog.base.versions import require_known_version
from gramlog.kb.weighing import provide_solver
from gramlog.released_modules import install_old_module_names

if TYPE_CHECKING:
    from gramlog.base.errors import GramlogError, GramlogWarning, LimitError
    from gramlog.base.limits import Limits
    from gramlog.corpus import CorpusScore, parse_corpus, score_corpus
    from gramlog.entailment import Entailment
    from gramlog.forest import Forest
    from gramlog.grammar import Grammar
    from gramlog.grammars.finite_state.application import Outputs
    from gramlog.grammars.finite_state.automaton import Automaton, Transducer
    from gramlog.grammars.finite_state.edits import Edit
    from gramlog.grammars.finite_state.phonology.optimality import Optimality
    from gramlog.grammars.formalism import Problem
    from gramlog.interop.pydatalog import to_pydatalog
    from gramlog.interpretation import Reading
    from gramlog.language import Difference, Repair
    from gramlog.learning.scoring.results import Evaluation
    from gramlog.learning.tagging.scores import TagEvaluation
    from gramlog.loading import bundled, from_nltk, load, loads
    from gramlog.machines import MachineReport, check_machine, draw_machine, run_pairs
    from gramlog.parse import Parse
    from gramlog.pictures import draw
    from gramlog.prefix import Prefix
    from gramlog.sequent import Sequent, SequentProof, prove
    from gramlog.solvers.checking.report import Report
    from gramlog.solvers.forest.user_semiring import WeightedRule
    from gramlog.solvers.language.lambek_entailment import Replacement
    from gramlog.solvers.parsing.rejection import Rejection
    from gramlog.solvers.prediction.surprisal import WordSurprisal
    from gramlog.steps import Run
    from gramlog.suite import Failure, SuiteResult
    from gramlog.surprisal import Surprisal
    from gramlog.tagger import Tagger, Tagging, tag
    from gramlog.training import Training, train
    from gramlog.translation import Alignment, Pair, Translation
    from gramlog.tree import Tree
    from gramlog.tree_search import Match, search
    from gramlog.treebanks import evaluate, induce, read_treebank, write_trees

__version__ = "0.1.0"

install_old_module_names()

__all__ = [
    "Alignment",
    "Automaton",
    "CorpusScore",
    "Difference",
    "Edit",
    "Entailment",
    "Evaluation",
    "Failure",
    "Forest",
    "GramlogError",
    "GramlogWarning",
    "Grammar",
    "LimitError",
    "Limits",
    "MachineReport",
    "Match",
    "Optimality",
    "Outputs",
    "Pair",
    "Parse",
    "Prefix",
    "Problem",
    "Reading",
    "Rejection",
    "Repair",
    "Replacement",
    "Report",
    "Run",
    "Sequent",
    "SequentProof",
    "SuiteResult",
    "Surprisal",
    "TagEvaluation",
    "Tagger",
    "Tagging",
    "Training",
    "Transducer",
    "Translation",
    "Tree",
    "WeightedRule",
    "WordSurprisal",
    "bundled",
    "check_machine",
    "draw",
    "draw_machine",
    "evaluate",
    "from_nltk",
    "induce",
    "load",
    "loads",
    "parse_corpus",
    "prove",
    "read_treebank",
    "run_pairs",
    "score_corpus",
    "search",
    "tag",
    "to_pydatalog",
    "train",
    "write_trees",
]

provide_solver(lambda: import_module("gramlog.solvers.programs.values"))

_HOMES = {
    "translation": "Alignment Pair Translation",
    "grammars.finite_state.automaton": "Automaton Transducer",
    "grammars.finite_state.application": "Outputs",
    "grammars.finite_state.edits": "Edit",
    "base.errors": "GramlogError GramlogWarning LimitError",
    "base.limits": "Limits",
    "interop.pydatalog": "to_pydatalog",
    "corpus": "CorpusScore parse_corpus score_corpus",
    "entailment": "Entailment",
    "solvers.language.lambek_entailment": "Replacement",
    "sequent": "Sequent SequentProof prove",
    "forest": "Forest",
    "grammar": "Grammar",
    "grammars.formalism": "Problem",
    "interpretation": "Reading",
    "language": "Difference Repair",
    "learning.scoring.results": "Evaluation",
    "loading": "bundled from_nltk load loads",
    "machines": "MachineReport check_machine draw_machine run_pairs",
    "grammars.finite_state.phonology.optimality": "Optimality",
    "parse": "Parse",
    "pictures": "draw",
    "prefix": "Prefix",
    "solvers.parsing.rejection": "Rejection",
    "solvers.checking.report": "Report",
    "solvers.forest.user_semiring": "WeightedRule",
    "steps": "Run",
    "suite": "Failure SuiteResult",
    "solvers.prediction.surprisal": "WordSurprisal",
    "surprisal": "Surprisal",
    "tagger": "Tagger Tagging tag",
    "learning.tagging.scores": "TagEvaluation",
    "training": "Training train",
    "tree": "Tree",
    "tree_search": "Match search",
    "treebanks": "evaluate induce read_treebank write_trees",
}
# Where the other classes are that pickles name: see `base/stored.py`.
_PRIVATE_HOMES = {
    "through.analyses": "NoAnalysis",
    "base.errors": "GramlogNotice Source",
    "base.frames": "KeyedRows Rows",
    "grammars.finite_state.application": "Output",
    "grammars.finite_state.arcs": "AnyWord Arc",
    "interpretation": "Readings",
    "kb": "AnswerTable Database Program Proof",
    "kb.language.terms": (
        "Aggregate Arithmetic Atom Clause Comparison Not Var WeightedClause WrittenWeight"
    ),
    "learning.scoring.results": "BracketScore SentenceScore",
    "learning.training.checkpoint": "Round",
    "automaton_forest": "NoMatch",
    "rule_list": "RuleList",
    "solvers.parsing.text_rejection": "TextRejection",
    "solvers.prediction.surprisal": "UnknownWordSurprisal",
    "solvers.steps.runs": "ParserStep",
    "tagger": "TagPosteriors",
    "through": "AnalysingGrammar",
}


def _found(name: str, homes: dict[str, str]) -> Any:
    for home, names in homes.items():
        if name in names.split():
            return getattr(import_module(f"gramlog.{home}"), name)
    return None


def __getattr__(name: str) -> object:
    """Import on first use, so that a command pays only for what it needs."""
    if (found := _found(name, _HOMES)) is None:
        raise AttributeError(f"module 'gramlog' has no attribute {name!r}")
    return globals().setdefault(name, found)


@cache
def _stored_class(name: str) -> Any:
    return _found(name, _HOMES) or _found(name, _PRIVATE_HOMES)


def _restore(name: str, version: int, data: dict[str, Any]) -> object:
    """Pickles name this function, so it keeps its name and its module."""
    cls = _stored_class(name)
    require_known_version(f"pickled {name}", version, cls._stored_version if cls else 0)
    return getattr(cls, "_restored", cls)(**data)


provide_restore(_restore)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
