"""Every command with the module that defines it, in the order of `gramlog --help`."""

SECTIONS = {
    "Parse sentences": {
        "accepts": "recognition",
        "parse": "parsing",
        "score": "scoring",
        "steps": "steps",
        "repair": "language",
        "interpret": "meanings",
        "translate": "translation",
        "align": "translation",
        "tag": "tagging",
        "apply": "machines",
        "repl": "repl",
    },
    "Ask in logic": {
        "query": "logic",
        "search": "tree_search",
        "compile": "logic",
        "run": "datalog",
        "prove": "deduction",
        "entails": "deduction",
    },
    "Predict and generate": {
        "surprisal": "prediction",
        "next": "prediction",
        "entropy": "prediction",
        "generate": "language",
        "complete": "language",
    },
    "Work on a grammar": {
        "grammars": "suites",
        "test": "suites",
        "check": "analysis",
        "normalize": "analysis",
        "transform": "analysis",
        "intersect": "language",
        "compare": "language",
    },
    "Learn from data": {
        "induce": "treebanks",
        "train": "training",
        "eval": "treebanks",
        "treebank": "treebanks",
    },
}

MODULES = {name: module for section in SECTIONS.values() for name, module in section.items()}
