"""A whole process that loads a bundled grammar and judges one sentence."""

import sys

from benchmarks.harness import GRAMLOG, Race, process


def races() -> list[Race]:
    accepts = [*GRAMLOG, "accepts", "english", "the dog barks"]
    # Second runs, so that both have their bytecode.
    ours = process("`gramlog accepts`", lambda folder: accepts, second_run=True)
    nltk = [sys.executable, "-c", "import nltk"]
    peer = process("`import nltk`", lambda folder: nltk, second_run=True)
    return [Race("start-up", ours, peer, within=0.15)]
