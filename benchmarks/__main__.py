"""Hold the races, and print a Markdown table. Exit 1 unless each ran and met its targets."""

import argparse
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import benchmarks
from benchmarks.harness import Race, Unavailable, hold

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"


def rows_of_page() -> dict[str, str]:
    """Each row of the page's tables, by its first cell, which names a race."""
    rows = (line for line in PAGE.read_text(encoding="utf-8").splitlines() if line.startswith("| "))
    return {row.split(" | ")[0].removeprefix("| "): row for row in rows}


def all_races() -> list[tuple[str, Race]]:
    names = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    modules = {name: import_module(f"benchmarks.{name}") for name in names if name != "__main__"}
    return [
        (name, race)
        for name, module in modules.items()
        if hasattr(module, "races")
        for race in module.races()
    ]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="hold the races whose module or name has one")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--list", action="store_true", help="only name the races")
    parser.add_argument("--page", action="store_true", help=f"renew the rows of {PAGE.name}")
    options = parser.parse_args()
    shown = rows_of_page()
    races = {
        label: race
        for module, race in all_races()
        if any(word in (label := f"{module}: {race.name}") for word in options.words or [""])
        and (race.name in shown or not options.page)
    }
    if options.list:
        print(*races, sep="\n")
        return 0
    print("| race | gramlog | peer | median ratio (range) |\n" + "| --- " * 4 + "|")
    notes = []
    for race in races.values():
        try:
            cells, faults = hold(race, options.rounds)
        except Unavailable as reason:
            notes.append(f"skipped: {race.name}: {reason}")
            continue
        print(row := f"| {' | '.join(cells)} |", flush=True)
        if options.page:
            page = PAGE.read_text(encoding="utf-8")
            PAGE.write_text(page.replace(shown[race.name], row), encoding="utf-8")
        notes += [f"missed: {race.name}: {fault}" for fault in faults]
    print("", *notes or ["Every target is met."], sep="\n")
    return 1 if notes else 0


if __name__ == "__main__":
    sys.exit(main())
