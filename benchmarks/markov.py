"""An HMM tagger against NLTK's TnT, and Kneser-Ney estimation against nltk.lm."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchmarks.harness import GRAMLOG, Contender, Job, Race, data, process

_NLTK_LM = """
import sys
from nltk.lm import KneserNeyInterpolated
from nltk.lm.preprocessing import padded_everygram_pipeline
model = KneserNeyInterpolated(3)
model.fit(*padded_everygram_pipeline(3, [line.split() for line in open(sys.argv[1])]))
"""
_TRAINING, _TEST = slice(60), slice(-10, None)


def races() -> list[Race]:
    ours = process("gramlog", lambda at: [*GRAMLOG, "induce", _text(at), "--model", "ngram"])
    peer = process("nltk.lm", lambda at: [sys.executable, "-c", _NLTK_LM, _text(at)])
    hmm, tnt = Contender("HMM", _hmm), Contender("NLTK's TnT", _tnt)
    return [
        Race("estimate a trigram model, 60 files", ours, peer, faster=5, megabytes=1000),
        Race("tag 10 files", hmm, tnt, faster=20, megabytes=1000, agree=lambda a, _: a >= 0.96),
        Race("tag a sentence of 8 times the length", _long(400_000), _long(50_000), within=12),
    ]


def _sentences(files: slice) -> list[Any]:
    from gramlog.learning.tagging.corpora import tagged_sentences
    from gramlog.learning.treebanks.files import TreebankReader

    return list(tagged_sentences(sorted(data("craft").iterdir())[files], TreebankReader()))


def _text(folder: Path) -> Path:
    lines = (" ".join(each.words) + "\n" for each in _sentences(_TRAINING))
    (folder / "text").write_text("".join(lines), encoding="utf-8")
    return folder / "text"


def _tagger() -> Any:
    import gramlog

    files = sorted(data("craft").iterdir())[_TRAINING]
    return gramlog.induce(files, model="hmm")._formalism.tagger


def _accuracy(gold: list[Any], found: Sequence[Sequence[str]]) -> float:
    pairs = zip(gold, found, strict=True)
    right = sum(sum(map(str.__eq__, each.tags, tags)) for each, tags in pairs)
    return right / sum(map(len, found))


def _hmm() -> Job:
    tagger, test = _tagger(), _sentences(_TEST)
    return lambda: _accuracy(test, [tagger.best(each.words).tags for each in test])


def _tnt() -> Job:
    from nltk.tag.tnt import TnT

    tagger, test = TnT(), _sentences(_TEST)
    tagger.train([list(zip(s.words, s.tags, strict=True)) for s in _sentences(_TRAINING)])
    return lambda: _accuracy(test, [[tag for _, tag in tagger.tag(list(s.words))] for s in test])


def _long(length: int) -> Contender:
    def prepare() -> Job:
        tagger = _tagger()
        words = [word for each in _sentences(_TEST) for word in each.words][:10_000]
        tagger.best(words)  # so that both have looked up the same words
        return lambda: len(tagger.best(words * (length // len(words))).tags) == length

    return Contender(f"{length:,} words", prepare)
