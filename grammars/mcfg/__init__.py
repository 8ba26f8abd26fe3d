"""Multiple context-free grammars, in our notation, ccpc's and rustomata's."""

from gramlog.base.released_names import released_names

__getattr__ = released_names(__name__, Mcfg="gramlog.grammars.mcfg.grammar.Mcfg")
