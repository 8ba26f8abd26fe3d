"""Write commands.md from the commands' docstrings and declarations: python docs/write_commands.py

Only the section "What commands share" is written by hand. It is kept as it stands in the page.
Of a docstring, the page has the summary, one paragraph and one example. `--help` has the rest.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from gramlog.cli.catalogue import MODULES, SECTIONS
from gramlog.cli.description import GROUPS, Description, Entry, describe

Shared = dict[tuple[str, str], Entry]

PAGE = Path(__file__).with_name("commands.md")

_HEAD = """# Commands

<!-- write_commands.py generates all but "What commands share". -->"""
_GUIDES = {
    "Parse sentences": "grammar pictures",
    "Work on a grammar": "grammar probabilities patterns",
    "Model a reader": "surprisal steps",
    "Words and sounds": "morphology taggers",
    "Meaning and translation": "answers",
    "Treebanks and corpora": "treebanks queries",
    "Ask in Datalog": "queries parsers",
}
_BY_HAND = re.compile(r"^## What commands share\n.*?(?=\n+## )", re.MULTILINE | re.DOTALL)
_CODE = re.compile(r"(`[^`]*`|\"the _ [^\"]*\")|(?<![\w-])(--?[a-z][a-z-]*)")


def page(present: str) -> str:
    """Give the page as it should be, from the text that it has now."""
    commands = {name: describe(name) for name in MODULES}
    shared = _shared_entries(commands.values())
    index = (
        f"- {title}: {', '.join(f'[{name}](#{name})' for name in names)}"
        for title, names in SECTIONS.items()
    )
    blocks = [_HEAD, "\n".join(index), *_BY_HAND.findall(present)]
    for title, names in SECTIONS.items():
        guides = ", ".join(f"[{name}](guides/{name}.md)" for name in _GUIDES[title].split())
        blocks.append(f"## {title}\n\nGuides: {guides}.")
        blocks += [block for name in names for block in _command(name, commands[name], shared)]
    blocks += _shared_section(list(commands.values()), shared)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _shared_entries(commands: Iterable[Description]) -> Shared:
    """Give what several commands have. It keeps its default only if they agree on it."""
    uses = defaultdict(list)
    for command in commands:
        for entry in _ungrouped(command):
            uses[_key(entry)].append(entry)
    return {
        key: first if len({first, *others}) == 1 else first._replace(default="")
        for key, (first, *others) in uses.items()
        if others
    }


def _command(name: str, command: Description, shared: Shared) -> Iterator[str]:
    yield f"### {name}"
    prose = _markdown(" ".join([command.summary, *command.paragraphs[:1]]))
    yield f"`gramlog {name} {command.usage}`\n\n{prose}"
    yield "\n".join(f"    {line}" for line in _first_example(name, command.examples))
    yield _list(each for each in _ungrouped(command) if _key(each) not in shared)
    if others := [
        f"`{each.name}`" + _default(each, shared) for each in command.flags if _key(each) in shared
    ]:
        yield f"[Also](#shared-flags) {', '.join(others)}."


def _first_example(name: str, examples: list[str]) -> list[str]:
    """The lines before it make the files that it needs."""
    return examples[: 1 + [f"gramlog {name} " in line for line in examples].index(True)]


def _default(flag: Entry, shared: Shared) -> str:
    return "" if flag == shared[_key(flag)] else f" (default {flag.default})"


def _shared_section(commands: list[Description], shared: Shared) -> Iterator[str]:
    yield "## Shared flags"
    yield _list(sorted(shared.values(), key=lambda entry: entry.name.startswith("-")))
    for title, names in GROUPS.items():
        found = {flag.name: flag for each in reversed(commands) for flag in each.groups[title]}
        flags = [found[name] for name in names.split()]
        if title == "Limits":  # their page explains them
            yield f"[Limits](limits.md): {', '.join(f'`{each.name}`' for each in flags)}."
        else:
            yield f"{title}:\n\n{_list(flags)}"


def _ungrouped(command: Description) -> list[Entry]:
    return [each._replace(spelling=each.name) for each in command.arguments] + command.flags


def _key(entry: Entry) -> tuple[str, str]:
    return entry.name, entry.help


def _list(entries: Iterable[Entry]) -> str:
    return "\n".join(f"- `{each.spelling}`: {_markdown(each.text)}" for each in entries)


def _markdown(text: str) -> str:
    """Set flags and patterns as code."""
    return _CODE.sub(lambda found: f"`{found[0].strip('`')}`", text)


if __name__ == "__main__":
    PAGE.write_text(page(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
