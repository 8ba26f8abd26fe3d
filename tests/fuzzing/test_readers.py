import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzing.readers import READERS, read_or_refuse

ODD = [*"\n\t \xa0\u200b\u2028\u0301\ufeff'\"\\#%|[](){}<>$*/-+.,:;=?_0²٣ε’“", "9" * 30, "1e999"]
INSERTS = st.sampled_from([each.encode() for each in ODD]) | st.binary(max_size=2)
EDITS = st.tuples(st.integers(0, 200), st.integers(0, 4), INSERTS | st.integers(0, 200))


def damaged(data, edits):
    """An edit cuts some bytes out, and puts in others or a piece from elsewhere."""
    for place, length, insert in edits:
        place %= len(data) + 1
        if isinstance(insert, int):
            insert = data[insert % (len(data) + 1) :][:8]
        data = data[:place] + insert + data[place + length :]
    return data


@pytest.mark.parametrize("kind", READERS)
def test_damage_gives_a_result_or_an_error_of_ours(kind, tmp_path, effort):
    @given(st.lists(EDITS, min_size=1, max_size=3))
    @settings(max_examples=15 * effort, deadline=None, derandomize=True, database=None)
    def read(edits):
        read_or_refuse(kind, damaged(READERS[kind].sample.encode(), edits), tmp_path)

    read()


@pytest.mark.parametrize("kind", READERS)
def test_the_sample_reads_as_windows_and_word_processors_save_it(kind, tmp_path):
    text = unicodedata.normalize("NFD", READERS[kind].sample)
    assert read_or_refuse(kind, text.replace("\n", "\r\n").encode("utf-16"), tmp_path)
    # A field of an export file may hold a no-break space, and XML's tags may not.
    is_strict = kind in ("export", "tiger", "alpino", "sheet")
    pasted = text if is_strict else text.replace(" ", "\xa0")
    assert read_or_refuse(kind, pasted.encode("utf-8-sig"), tmp_path)
    assert not read_or_refuse(kind, b"\x7fELF\x02\x01\x01\x00" * 9, tmp_path)
