"""Learn Brill's rules from the first CRAFT files, and tag the last 10. The answer is accuracy.

Both use the 24 templates, and stop below a gain of 2. NLTK's first guess for an unknown word is by
its last three letters, as NLTK learns no rules for that.
"""

import operator
import time

from benchmarks.harness import Contender, Race, Timed, data


def _corpus(count):
    from gramlog.learning.tagging.corpora import tagged_sentences
    from gramlog.learning.treebanks.files import TreebankReader

    files = sorted(data("craft").glob("*.tree"))
    return [
        [list(zip(*each[:2], strict=True)) for each in tagged_sentences(part, TreebankReader())]
        for part in (files[:count], files[-10:])
    ]


def _ours(training):
    import gramlog

    tagger = gramlog.induce(training, model="brill")
    return lambda words: tagger.tag(words).tags


def _nltk(training):
    from nltk import tag
    from nltk.tag.brill import brill24

    by_suffix = tag.AffixTagger(training, backoff=tag.DefaultTagger("NN"))
    first = tag.UnigramTagger(training, backoff=by_suffix)
    trainer = tag.BrillTaggerTrainer(first, brill24(), deterministic=True)
    tagger = trainer.train(training, max_rules=10**6, min_score=2)
    return lambda words: [each for _, each in tagger.tag(words)]


def _contender(name, learn, count):
    def prepare():
        training, test = _corpus(count)

        def job():
            began = time.process_time()
            tags_of = learn(training)
            seconds = time.process_time() - began
            right = [
                tag == gold
                for sentence in test
                for tag, (_, gold) in zip(tags_of([w for w, _ in sentence]), sentence, strict=True)
            ]
            print(f"{name} tags {100 * sum(right) / len(right):.2f}% of the test words right")
            return Timed(seconds, sum(right))

        return job

    return Contender(name, prepare)


def races():
    for count in 8, 60:  # NLTK takes many minutes over the second
        yield Race(
            f"learn a Brill tagger from {count} files",
            _contender("gramlog", _ours, count),
            _contender("NLTK", _nltk, count),
            faster=5,
            megabytes=1000,
            agree=operator.ge,
        )
