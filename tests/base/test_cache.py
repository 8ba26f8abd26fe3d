"""An entry is what was computed from the same code and inputs, or else it is computed again."""

import os
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from gramlog.base import cache

VALUE = {"rows": [(1, "a"), (2, "b")]}


@pytest.fixture
def entry(tmp_path):
    return cache.Entry(tmp_path / "cache", "").part("first")


def test_a_value_is_computed_once(entry):
    assert entry.recall(lambda: VALUE) == entry.recall(lambda: 1 / 0) == VALUE
    assert entry.part("other").read() is None


def test_damage_is_noticed_and_mended(entry):
    entry.write(VALUE)
    [path] = entry.folder.iterdir()
    whole, draw = path.read_bytes(), random.Random(0)
    for at in range(0, len(whole), 7):
        flipped = bytes([whole[at] ^ 1 << draw.randrange(8)])
        for damaged in (whole[:at], whole[:at] + flipped + whole[at + 1 :]):
            path.write_bytes(damaged)
            assert entry.read() is None
    assert entry.recall(lambda: VALUE) == entry.read() == VALUE
    other = entry.part("other")
    path.rename(path.with_stem(other.key))
    assert other.read() is None


def test_a_folder_that_cannot_be_used_costs_only_time(entry):
    entry.folder.write_text("a file")
    assert entry.recall(lambda: VALUE) == VALUE
    entry.folder.unlink()
    (entry.folder / f"{entry.key}.gramlog").mkdir(parents=True)
    assert entry.recall(lambda: VALUE) == VALUE
    assert entry.part("function").recall(lambda: len) is len
    assert len(list(entry.folder.iterdir())) == 1


def test_the_least_recently_used_go_and_other_files_stay(entry, monkeypatch):
    monkeypatch.setattr(cache, "CAPACITY", 3500)
    entry.folder.mkdir()
    (notes := entry.folder / "notes.gramlog").write_text("mine" * 5000)
    parts = [entry.part(number) for number in range(4)]
    for age, part in enumerate(parts[:3]):
        part.write("x" * 1000)
        os.utime(entry.folder / f"{part.key}.gramlog", (age, age))
    assert parts[0].read()
    parts[3].write("x" * 1000)
    entry.write("x" * 5000)
    assert [bool(part.read()) for part in (*parts, entry)] == [True, False, True, True, False]
    assert notes.exists()


def test_writers_at_once_leave_one_whole_entry(entry):
    def work(_):
        entry.write(VALUE)
        return entry.read()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(40))) == [VALUE] * 40
    assert len(list(entry.folder.iterdir())) == 1


def test_changed_code_or_input_has_another_entry(tmp_path, monkeypatch):
    def in_a_new_process(*inputs):
        monkeypatch.setattr(cache, "IMPORTED_AT", time.time_ns())
        return cache.entry([str(tmp_path)], *inputs)

    (tmp_path / "inner").mkdir()
    (module := tmp_path / "inner" / "module.py").write_text("a = 1")
    first, before = in_a_new_process("ab", "c"), module.stat()
    assert first == in_a_new_process("ab", "c") != in_a_new_process("a", "bc")
    time.sleep(0.02)  # the clock of files is coarse
    module.write_text("a = 2")
    os.utime(module, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert cache.entry([str(tmp_path)], "ab", "c") is None  # this process runs the old code
    assert in_a_new_process("ab", "c") not in (first, None)
