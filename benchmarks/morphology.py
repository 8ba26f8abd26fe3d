"""A lexicon of 50,000 stems with four suffixes, composed with ten spelling rules, against foma."""

import random
import subprocess
import zlib
from pathlib import Path

from benchmarks.harness import GRAMLOG, Race, process, program

STEMS, LOOKUPS = 50_000, 1_000_000
SUFFIXES = {"+Sg": "0", "+Pl": "^s", "+Past": "^ed", "+Ger": "^ing"}
SCRIPT = """
read lexc stems.lexc
define Lexicon;
define V [a|e|i|o|u];
define C [b|c|d|f|g|h|k|l|m|n|p|r|s|t|v|x|y|z];
regex Lexicon
  .o. p -> p p || C V _ "^" V
  .o. g -> g g || C V _ "^" V
  .o. e -> 0 || _ "^" V
  .o. y -> i e || C _ "^" s
  .o. y -> i || C _ "^" e
  .o. [..] -> e || [s|z|x|c h|s h] "^" _ s
  .o. [..] -> k || V c _ "^" V
  .o. f -> v || V _ "^" V
  .o. n -> m || _ [p|b]
  .o. "^" -> 0;
"""


def _write(folder: Path) -> list[str]:
    """Write the script and its lexicon, and give the stems."""
    rng, stems = random.Random(1), dict[str, None]()
    consonants = "bcdfghklmnprstvxyz"
    while len(stems) < STEMS:
        syllables = (
            rng.choice(consonants) + rng.choice("aeiou") + rng.choice(["", rng.choice(consonants)])
            for _ in range(rng.randint(2, 4))
        )
        stems["".join(syllables)] = None
    lines = [f"Multichar_Symbols {' '.join(SUFFIXES)}", "LEXICON Root"]
    lines += [f"{stem} Suffix ;" for stem in stems]
    lines += ["LEXICON Suffix", *(f"{tag}:{suffix} # ;" for tag, suffix in SUFFIXES.items())]
    (folder / "stems.lexc").write_text("\n".join(lines) + "\n")
    (folder / "words.foma").write_text(SCRIPT)
    return list(stems)


def _write_words(folder: Path) -> None:
    """foma spells the words, and saves the machine that flookup loads."""
    stems, rng = _write(folder), random.Random(2)
    save = [program("foma"), "-l", "words.foma", "-e", "save stack words.bin", "-s"]
    subprocess.run(save, cwd=folder, check=True, capture_output=True)
    analyses = "".join(f"{stem}{tag}\n" for stem in stems for tag in SUFFIXES)
    spell = [program("flookup"), "-i", "-x", "words.bin"]
    words = subprocess.check_output(spell, cwd=folder, input=analyses, text=True).split()
    (folder / "words").write_text("\n".join(rng.choices(words, k=LOOKUPS)) + "\n")


def _our_compiling(folder: Path) -> list[object]:
    return [*GRAMLOG, "apply", "words.foma", _write(folder)[0] + "+Ger"]


def _their_compiling(folder: Path) -> list[object]:
    return [program("foma"), "-l", "words.foma", "-e", f"down {_write(folder)[0]}+Ger", "-s"]


def _our_lookups(folder: Path) -> list[object]:
    _write_words(folder)
    return [*GRAMLOG, "apply", "words.foma", "--up", "--input", "words"]


def _their_lookups(folder: Path) -> list[object]:
    _write_words(folder)
    return ["sh", "-c", f"exec {program('flookup')} words.bin < words"]


def _last_word(output: str) -> str:
    return output.split()[-1]


def _lines_in_any_order(output: str) -> int:
    return sum(map(zlib.crc32, output.encode().splitlines()))


def races() -> list[Race]:
    return [
        Race(
            "compile 50,000 stems and ten rules",
            process("gramlog", _our_compiling, _last_word),
            process("foma", _their_compiling, _last_word),
            within=3,
            megabytes=500,
        ),
        Race(
            "a million look-ups",
            process("gramlog, compiling too", _our_lookups, _lines_in_any_order),
            process("flookup, from its binary file", _their_lookups, _lines_in_any_order),
            within=1.5,
            megabytes=500,
        ),
    ]
