"""Commands that treat a grammar as a distribution over sentences.

In a table of surprisal, sentences and positions count from 1, numbers have 12 digits, and `end`
stands in a sentence's last row. The status is 1 if any input is not a whole sentence. A plot
overlays up to eight values.
"""

import math
from itertools import count
from typing import Annotated, Any

import gramlog
from gramlog.base.arguments import take
from gramlog.base.files import write_whole
from gramlog.base.wording import shortened
from gramlog.cli.declarations import Option
from gramlog.cli.options import Best, GrammarFile, Json, Method, command
from gramlog.cli.output import current, print_json, print_message, write_log
from gramlog.cli.sentences import Reply, Sentences, reply
from gramlog.cli.status import NO, YES
from gramlog.unknown_words import scores_unknown_words, unknown_among


@command("surprisal", without="through")
def surprisal(
    file: GrammarFile,
    sentences: Sentences,
    entropy: Annotated[
        bool,
        Option("--entropy", help="Add the uncertainty left after each word, and its reduction."),
    ] = False,
    memory: Annotated[
        Method | None,
        Option("--memory", help="Add the size of this parser's stack after each word."),
    ] = None,
    plot: Annotated[
        str | None,
        Option(metavar="FILE", help="Also plot it, as .png, .svg or .pdf. Needs gramlog[plot]."),
    ] = None,
    overlay: Annotated[
        str | None,
        Option(
            metavar="COLUMN",
            help="Plot a line for each value in this input column, such as condition.",
        ),
    ] = None,
    panels: Annotated[
        str | None,
        Option(metavar="COLUMN", help="Plot a panel for each value in this column, such as item."),
    ] = None,
) -> int:
    """Tell how unexpected each word is, in bits.

    Example: gramlog surprisal english "the girl saw the dog" --entropy
    Example: echo "the dog barks" | gramlog surprisal english --csv
    """
    from gramlog.drawing import surprisal_plot
    from gramlog.drawing.surprisal_table import table_columns, table_rows

    if plot is None and (overlay, panels) != (None, None):
        raise gramlog.GramlogError("--overlay and --panels go with --plot FILE")
    format = None if plot is None else surprisal_plot.format_of(plot)
    grammar = sentences.load(
        file, probe=lambda loaded: loaded.surprisal((), entropy, memory=memory)
    )
    plotted: list[surprisal_plot.Plotted] = []
    numbers = count(1)
    if is_table := current.table is not None:
        unknown = scores_unknown_words(grammar._compiled)
        current.table.fix_columns(table_columns(entropy, unknown, memory is not None))

    def work(sentence: str) -> Reply:
        table = grammar.surprisal(sentence, entropy, memory=memory)
        status = NO if _fault(table) else YES
        record = {"sentence": sentence} | _record(table) if sentences.as_json else None
        lines = [] if record else [str(table), *[""] * sentences.are_many]
        return reply(status, None if is_table else record, lines)._replace(result=table)

    def collect(table: gramlog.Surprisal | None) -> None:
        """It runs here and in order, wherever the work was done."""
        number = next(numbers)
        if table is None:
            return
        if format:
            plotted.append(surprisal_plot.Plotted(table, _cell(overlay), _cell(panels)))
        if current.table is not None:
            for row in table_rows(number, table):
                current.table.add_row(current.row, row)
        if fault := _fault(table):
            print_message(f'"{shortened(table.sentence)}": {fault}')

    status = sentences.answer(file, work, collect=collect, scores=True)
    if plot and format:
        write_whole(plot, surprisal_plot.rendered(plotted, format))
    return status


def _cell(column: str | None) -> str | None:
    """Give the heading and the cell that the sentence being answered has in this column."""
    if column is None:
        return None
    row = current.row or {}
    found = [name for name in (column, *row) if name in row and name.lower() == column.lower()]
    if not found:
        others = f"its other columns are: {', '.join(row)}" if row else "give a table with --input"
        raise gramlog.GramlogError(f'the input has no column "{column}" to plot by; {others}')
    return f"{found[0]}: {row[found[0]]}"


def _record(table: gramlog.Surprisal) -> dict[str, Any]:
    from gramlog.drawing.surprisal_table import word_records

    record = {"words": list(word_records(table)), "end": table.end}
    return record | {"impossible": table.impossible, "initial_entropy": table.initial_entropy}


def _fault(table: gramlog.Surprisal) -> str:
    if (at := table.impossible) is not None:
        return (
            f'word {at + 1}, "{table[at].word}", is impossible there, so its surprisal is infinite'
        )
    return "no sentence ends there" if table.end == math.inf else ""


@command("next", without="through")
def next_words(file: GrammarFile, sentences: Sentences, k: Best = None) -> int:
    """Give the probability of each word that can come next.

    Example: gramlog next english "the dog"
    """
    grammar = sentences.load(file, probe=lambda loaded: loaded.log_prefix(()))

    def work(prefix: str) -> Reply:
        found = grammar.next_words(prefix)
        status, shown = YES if found else NO, list(take(found.items(), k))
        if sentences.as_json:
            words = [{"word": word, "probability": share} for word, share in shown]
            log_prefix = grammar.prefix(prefix).log_weight
            record = {"sentence": prefix, "log_prefix": log_prefix, "next": words}
            return reply(status, record)
        lines = [f"{share:.10g}\t{'(end)' if word is None else word}" for word, share in shown]
        note = "" if found else _dead_end(grammar, prefix)
        return reply(status, None, lines + [""] * sentences.are_many, note)

    return sentences.answer(file, work, scores=True)


def _dead_end(grammar: gramlog.Grammar, prefix: str) -> str:
    lines = [f'no sentence with any weight begins with "{prefix}"']
    has_unknown = not all(unknown_among(grammar._compiled, grammar.tokens(prefix)).values())
    if has_unknown and (rejection := grammar.parse(prefix).rejection):
        lines += rejection._unknown_lines()
    return "\n".join(lines)


@command("entropy")
def entropy(file: GrammarFile, as_json: Json = False) -> int:
    """Give a grammar's entropy, and its mean sentence length.

    Example: gramlog entropy english
    """
    grammar = file.load()
    bits, length = grammar.entropy(), grammar.expected_length()
    if as_json:
        print_json({"entropy": bits, "expected_length": length})
    else:
        print(f"entropy of derivations, in bits\t{write_log(bits)}")
        print(f"expected length, in words\t{write_log(length)}")
    return YES
