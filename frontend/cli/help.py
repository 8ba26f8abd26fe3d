"""Lay out `--help`: what a command does, its examples, its own flags, and then the shared ones."""

import shutil
import textwrap

from gramlog.cli.catalogue import MODULES, SECTIONS
from gramlog.cli.description import Entry, describe

_OPENING = """Usage: gramlog COMMAND [GRAMMAR] [SENTENCE] [OPTIONS]
Example: gramlog parse english "the girl saw the dog with a telescope"
"""
_CLOSING = """
`gramlog COMMAND --help`, or -h, explains a command and its flags.
`gramlog --version` names the release. `gramlog --install-completion` lets the
Tab key complete commands, and --show-completion only prints the script.
"""
_STATUS = "Exit status: 0 yes or done, 1 no, 2 bad input or usage, 3 a limit was reached."
_WIDEST_SPELLING = 22  # a wider one has a line to itself


def overview() -> str:
    """It fills two screens of 24 lines, so the sections have no empty lines between them."""
    lines, width = [_OPENING], max(map(len, MODULES))
    for title, names in SECTIONS.items():
        lines.append(f"{title}:")
        lines += [f"  {name:{width}}  {describe(name).summary}" for name in names]
    return "\n".join([*lines, _CLOSING])


def command_help(name: str, call: str) -> str:
    """`call` is what the user types first, such as `gramlog parse`."""
    page = describe(name)
    heading = "Example:" if len(page.examples) == 1 else "Examples:"
    arguments = [each._replace(spelling=each.name) for each in page.arguments]
    tables = {"Arguments": arguments, "Options": page.flags, **page.groups}
    blocks = [
        f"Usage: {call} {page.usage} [OPTIONS]",
        *(_wrapped(each, "  ") for each in (page.summary, *page.paragraphs)),
        "\n  ".join([heading, *page.examples]),  # never wrapped, so that they can be pasted
        *(_table(title, entries) for title, entries in tables.items() if entries),
        _wrapped(f"-h or --help shows this page. {_STATUS}", ""),
    ]
    return "\n\n".join(blocks) + "\n"


def _table(title: str, entries: list[Entry]) -> str:
    widths = (len(each.spelling) for each in entries)
    width = max((each for each in widths if each <= _WIDEST_SPELLING), default=4)
    lines = [f"{title}:"]
    for entry in entries:
        is_wide = len(entry.spelling) > width
        lines += [f"  {entry.spelling}"] * is_wide
        lines.append(_wrapped(entry.text, f"  {'' if is_wide else entry.spelling:{width}}  "))
    return "\n".join(lines)


def _wrapped(text: str, opening: str) -> str:
    return textwrap.fill(
        text,
        max(min(shutil.get_terminal_size().columns, 80), 50),
        initial_indent=opening,
        subsequent_indent=" " * len(opening),
        break_on_hyphens=False,
    )
