"""Context-free grammars: their notation, their trees and their text."""

from gramlog.base.released_names import released_names

__getattr__ = released_names(__name__, Cfg="gramlog.grammars.cfg.grammar.Cfg")
