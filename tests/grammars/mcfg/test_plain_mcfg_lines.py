"""The quick reader of plain files, against the full one."""

import random

from gramlog.base.errors import Source
from gramlog.grammars.mcfg.grammar import write_mcfg
from gramlog.grammars.mcfg.plain_lines import read_plain_lines
from gramlog.grammars.mcfg.reader import _Reader
from reference import mcfg as brute


def test_what_it_reads_the_full_reader_reads_alike(seeds):
    read = 0
    for seed in seeds(150):
        rng = random.Random(seed)
        text = write_mcfg(brute.random_pmcfg(seed, max_fanout=2)).replace("''", '"it\'s"')
        for _ in range(seed % 3):
            at = rng.randrange(len(text))
            text = (
                text[:at] + rng.choice(" ,.\\#%'\"()[]\n<-_xyεA0") + text[at + rng.randrange(2) :]
            )
        source = Source("random.mcfg", text)
        if quick := read_plain_lines(source, None):
            full = _Reader(source).read(None)
            assert quick.pmcfg == full.pmcfg, seed
            assert list(map(str, quick.warnings)) == list(map(str, full.warnings)), seed
            read += 1
        else:
            assert seed % 3, seed
    assert read > 50
