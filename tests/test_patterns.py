"""The source's regular expressions mean the same on every Python that gramlog runs on."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ROOMS = ("base", "kb", "grammars", "compiler", "solvers", "learning", "frontend")
POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)([*+?]|\{+[0-9,]+\}+)\+")


def test_no_group_is_possessive():
    """Python 3.11.2, as in Debian 12, mismatches `(?:ab)*+`. It gets `(?>(?:ab)*)` right."""
    assert POSSESSIVE_GROUP.search("(?:ab)*+")
    files = [path for room in ROOMS for path in (ROOT / room).rglob("*")]
    found = [
        f"{path.relative_to(ROOT)}:{number}"
        for path in files
        if path.suffix in (".py", ".pyx", ".lark")
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
        if POSSESSIVE_GROUP.search(line)
    ]
    assert found == []
