"""The command that shows a parser's run."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

from gramlog import GramlogError
from gramlog.cli.declarations import Option
from gramlog.cli.options import GrammarFile, Method, command
from gramlog.cli.output import write_counted
from gramlog.cli.picture_formats import Draw, terminal_width
from gramlog.cli.pictures import Pictures
from gramlog.cli.sentences import Reply, Sentences, reply
from gramlog.cli.status import NO, YES

if TYPE_CHECKING:
    from gramlog import Run


@command("steps")
def steps(
    file: GrammarFile,
    sentences: Sentences,
    method: Annotated[
        Method | None, Option("--method", help="The kind of parser. Default: top-down.")
    ] = None,
    trigger: Annotated[
        int | None, Option(min=0, metavar="K", help="Use a rule once K of its symbols are found.")
    ] = None,
    triggers: Annotated[
        str | None,
        Option(metavar="FILE", help="Triggers for single rules, in lines such as `1 NP -> Det N`."),
    ] = None,
    rank: Annotated[int, Option(min=1, metavar="N", help="Follow the Nth best parse.")] = 1,
    search: Annotated[
        bool, Option("--search", help="Count the paths that a backtracking parser would try.")
    ] = False,
    oracle: Annotated[
        list[str] | None,
        Option(
            "--oracle",
            metavar="NAME",
            help="Narrow --search by first-word or left-corner. Repeatable.",
        ),
    ] = None,
    beam: Annotated[
        str | None,
        Option(
            metavar="T",
            help="Drop analyses less probable than T.",
        ),
    ] = None,
    by_weight: Annotated[
        bool, Option("--by-weight", help="In the beam, use the rules' weights, not equal shares.")
    ] = False,
    draw: Draw = None,
) -> int:
    """Show a parser's steps, and what it must remember.

    For a minimalist lexicon it adds tenure: how long each node waits.

    --draw is for such lexicons, and gives only the tree with its tenures (not as brackets or
    conllu). The status is 1 if --beam loses the parse.

    Example: gramlog steps english "the dog barks" --method left-corner
    Example: gramlog steps english "the dog barks" --search --beam 1/1000
    """
    from gramlog.steps import StepParser

    grammar = sentences.load(file)
    parser = StepParser(
        grammar,
        method,
        trigger=trigger,
        triggers=triggers,
        rank=rank,
        search=search,
        oracles=oracle or (),
        beam=beam,
        by_weight=by_weight,
        encoding=file.encoding,
    )
    if draw is not None:
        from gramlog.drawing.tenure import check_tenure_format

        check_tenure_format(draw)
    printer = Pictures(draw).printer(grammar.tree_kinds[0], chosen=False)
    only_draws = draw is not None or printer.is_document
    if only_draws and not parser.has_queue:
        raise GramlogError("tenure is drawn for minimalist lexicons; `gramlog parse` draws trees")
    if only_draws and beam is not None and not sentences.as_json:
        raise GramlogError("a picture has no place for what --beam finds")
    width = terminal_width()
    has_queue, style = parser.has_queue, printer.style

    def work(sentence: str) -> Reply:
        forest = grammar.parse(sentence)
        run = parser.run(forest)
        status = YES if run and run.lost_at is None else NO
        if sentences.as_json:
            drawing = {"drawing": run.draw(style)} if only_draws and run else {}
            return reply(status, {"sentence": sentence} | _record(run, has_queue) | drawing)
        if only_draws:
            lines = [run.draw(style, width=width)] if run else []
        else:
            lines = [str(run), ""] if run else []
            lines += [run.draw(width=width), ""] if run and has_queue else []
            lines += _summary(run)
        return printer.reply(status, lines + [""] * sentences.are_many, sentences.explain(forest))

    status = sentences.answer(file, work, collect=printer.collect, explains=True)
    printer.finish()
    return status


def _record(run: "Run", has_queue: bool) -> dict[str, Any]:
    steps = [{k: v for k, v in step._asdict().items() if v is not None} for step in run.steps]
    record: dict[str, Any] = {"steps": steps, "depth": run.depth}
    if has_queue:
        record["max_tenure"] = run.max_tenure
    if run.search is not None:
        record["search"] = run.search
    if run.kept is not None:
        weight = run.beam_weight and float(run.beam_weight)
        record |= {"beam_weight": weight, "kept": run.kept, "lost_at": run.lost_at}
    return record


def _summary(run: "Run") -> Iterator[str]:
    from gramlog.drawing.tenure import TRIVIAL_TENURE

    if run:
        yield f"depth: {run.depth}"
    if run.max_tenure:
        long = [s.tenure for s in run.steps if s.tenure and s.tenure > TRIVIAL_TENURE]
        yield f"largest tenure: {run.max_tenure}"
        yield f"nodes with tenure over {TRIVIAL_TENURE}: {len(long)}; their sum: {sum(long)}"
    if run.search is not None:
        yield f"search: {write_counted(run.search, 'sequence')} of steps"
    if run.kept is not None:
        if run.lost_at is None:
            outcome = f"accepts with weight {run.beam_weight}"
        elif run.lost_at < len(run.words):
            outcome = f'loses the parse at word {run.lost_at + 1}, "{run.words[run.lost_at]}"'
        else:
            outcome = "loses the parse at the end of the sentence"
        yield f"beam: {outcome}; states kept: {run.kept:,}"
