"""Every command with the module that defines it, in the order of `gramlog --help`."""

SECTIONS = {
    "Parse sentences": {
        "parse": "parsing",
        "accepts": "recognition",
        "draw": "drawing",
        "score": "scoring",
        "repair": "language",
        "repl": "repl",
    },
    "Work on a grammar": {
        "grammars": "suites",
        "test": "suites",
        "check": "analysis",
        "generate": "language",
        "complete": "language",
        "compare": "language",
        "normalize": "analysis",
        "transform": "analysis",
        "intersect": "language",
    },
    "Model a reader": {
        "surprisal": "prediction",
        "next": "prediction",
        "entropy": "prediction",
        "steps": "steps",
    },
    "Words and sounds": {
        "apply": "machines",
        "tag": "tagging",
    },
    "Meaning and translation": {
        "interpret": "meanings",
        "entails": "deduction",
        "prove": "deduction",
        "translate": "translation",
        "align": "translation",
    },
    "Treebanks and corpora": {
        "treebank": "treebanks",
        "search": "tree_search",
        "induce": "treebanks",
        "train": "training",
        "eval": "treebanks",
    },
    "Ask in Datalog": {
        "query": "logic",
        "compile": "logic",
        "run": "datalog",
    },
}

MODULES = {name: module for section in SECTIONS.values() for name, module in section.items()}
