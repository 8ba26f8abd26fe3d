r"""Read an n-gram model in the ARPA format. Numbers are logs to base 10, and -99 is that of 0.

    \data\
    ngram 1=3
    ngram 2=1

    \1-grams:
    -99    <s>   -0.3
    -0.3   tea
    -0.3   </s>

    \2-grams:
    -0.12  <s> tea

    \end\
"""

import math
import re
from itertools import islice

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.grammars.formalism import Formalism, ReadOptions
from gramlog.grammars.markov.chain import END
from gramlog.grammars.markov.grammar import as_grammar
from gramlog.grammars.markov.ngrams import LOG_ZERO, NgramModel

_DATA = re.compile(r"^[^\S\n]*\\data\\[^\S\n]*$", re.MULTILINE)
_COUNT = re.compile(r"ngram\s+([0-9]{1,4})\s*=\s*([0-9]{1,18})")
_HEADING = re.compile(r"\\([0-9]{1,4})-grams:")
_ODD_SPACES = "".join(c for c in map(chr, range(0x3001)) if c.isspace() and c not in " \t\n")
_PASTED = re.compile(rf"\n(?:ngram|-[0-9.]+)[{_ODD_SPACES}]")
_FIELDS = re.compile(r"[^ \t]+")
_ROUNDING = 1e-4  # some tools write a log just above 0
_MOST_BACKOFF = 99


def recognises(source: Source) -> bool:
    return "\\data\\" in source.text and _DATA.search(source.text) is not None


def read_arpa(source: Source, options: ReadOptions) -> Formalism:
    if options.start is not None:
        raise GramlogError("an n-gram model has no start symbol to choose")
    reader = _Reader(source)
    model = reader.read()
    return as_grammar(model, options.limits, reader.warnings)


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._lines = source, source.text.split("\n")
        self._logs: list[dict[str, float]] = []
        self._backoffs: dict[str, float] = {}
        # A word may hold a no-break space, unless the file was pasted and has those for spaces.
        text = source.text
        is_odd = any(space in text for space in _ODD_SPACES) and not _PASTED.search(text)
        self._split = _FIELDS.findall if is_odd else str.split
        self.warnings: list[GramlogWarning] = []

    def _error(self, message: str, index: int) -> GramlogError:
        return GramlogError(message, self._source.at(index + 1))

    def _past_blanks(self, at: int) -> tuple[int, str]:
        for index in range(at, len(self._lines)):
            if line := self._lines[index].strip():
                return index, line
        last = self._source.text.rstrip().count("\n")
        raise self._error("the file stops before \\end\\; it may have been cut short", last)

    def read(self) -> NgramModel:
        """Whatever stands before the \\data\\ line is a comment."""
        text = self._source.text
        if not (data := _DATA.search(text)):
            raise self._error("an ARPA file needs a line that says \\data\\", 0)
        if text.lstrip().startswith(("iARPA", "qARPA")):
            raise self._error("this is IRSTLM's own format; `compile-lm --text=yes` gives ARPA", 0)
        at, line = self._past_blanks(text.count("\n", 0, data.start()) + 1)
        counts: list[tuple[int, int]] = []
        while (count := _COUNT.fullmatch(line)) and int(count[1]) == len(counts) + 1:
            counts.append((int(count[2]), at))
            at, line = self._past_blanks(at + 1)
        if not counts or not line.startswith("\\"):
            raise self._error(f'expected a count, such as "ngram {len(counts) + 1}=20"', at)
        for order, (expected, place) in enumerate(counts, 1):
            if not expected and line == "\\end\\" and order > 1:
                break
            if not (heading := _HEADING.fullmatch(line)) or int(heading[1]) != order:
                raise self._error(f"expected \\{order}-grams:", at)
            at, line = self._past_blanks(self._section(order, at + 1))
            if (found := len(self._logs[-1])) != expected:
                message = f"the file has {found:,} {order}-grams, and not {expected:,}"
                self.warnings.append(GramlogWarning(message, self._source.at(place + 1)))
        if line != "\\end\\":
            raise self._error(f"expected \\end\\, as the counts stop at {len(counts)}-grams", at)
        if later := next(
            (n for n in range(at, len(self._lines)) if "\\data\\" in self._lines[n]), 0
        ):
            raise self._error("a second model begins here; give each a file", later)
        if END not in self._logs[0]:
            message = f"this model has no {END}, so a sentence may stop anywhere at no cost"
            self.warnings.append(GramlogWarning(message, self._source.at(counts[0][1] + 1)))
        return self._model()

    def _section(self, order: int, first: int) -> int:
        """Read n-grams, and give the index of the line after them."""
        table: dict[str, float] = {}
        self._logs.append(table)
        backoffs, join, end, words = self._backoffs, " ".join, order + 1, self._logs[0]
        for at, fields in enumerate(map(self._split, islice(self._lines, first, None)), first):
            if not fields:
                continue
            if fields[0][0] == "\\":
                return at
            # No-break spaces may separate the fields, or be all that the line holds.
            if len(fields) < end and not (fields := self._lines[at].split()):
                continue
            ngram, extra = join(fields[1:end]), len(fields) - end
            try:
                log, backoff = float(fields[0]), float(fields[end]) if extra == 1 else 0.0
            except ValueError:
                extra = -1
            if not 0 <= extra <= 1:
                wanted = f"{order} word{'s' * (order > 1)}"
                message = f"expected a log probability, {wanted}, and perhaps a back-off weight"
                raise self._error(message, at)
            if not (log <= _ROUNDING and backoff <= _MOST_BACKOFF):
                raise self._error("expected the log of a probability, which is 0 or less", at)
            if ngram in table:
                raise self._error(f'"{ngram}" is listed twice', at)
            if order > 1 and fields[order] not in words:
                raise self._error(f'"{fields[order]}" is not among the 1-grams', at)
            table[ngram] = log if log > LOG_ZERO else -math.inf
            if backoff:
                backoffs[ngram] = backoff if backoff > LOG_ZERO else -math.inf
        return len(self._lines)

    def _model(self) -> NgramModel:
        """Pruning may have left an n-gram without its beginning, which is put back."""
        logs, backoffs = self._logs, self._backoffs
        for ngram in logs[-1].keys() & backoffs.keys():
            del backoffs[ngram]
        missing: list[str] = []
        for order in range(len(logs) - 1, 0, -1):
            contexts = dict.fromkeys([each.rpartition(" ")[0] for each in logs[order]], 0.0)
            contexts |= {e.rpartition(" ")[0]: 0.0 for e in missing if e.count(" ") == order}
            missing += [each for each in contexts if each not in logs[order - 1]]
            backoffs = contexts | backoffs
        model = NgramModel(logs, backoffs)
        for ngram in reversed(missing):
            *context, word = ngram.split(" ")
            logs[len(context)][ngram] = model.log_probability(tuple(context), word)
        return model
