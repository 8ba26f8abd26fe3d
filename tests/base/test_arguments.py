import pytest

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError


@pytest.mark.parametrize(
    ("good", "bad", "options", "wanted"),
    [
        (0, -1, {}, " from 0, not -1"),
        (2, 2.0, {}, " from 0, not 2.0"),
        (True, None, {}, " from 0, not None"),
        (1, True, {"allow_bool": False}, " from 0, not True"),
        (8, 9, {"least": 1, "most": 8}, " from 1 to 8, not 9"),
        (-5, "5", {"least": None}, ", not '5'"),
        (-5, 1, {"least": None, "most": 0}, " up to 0, not 1"),
    ],
)
def test_a_count_is_checked_against_its_bounds(good, bad, options, wanted):
    require_whole("n", good, **options)
    with pytest.raises(GramlogError) as caught:
        require_whole("n", bad, **options)
    assert str(caught.value) == f"n must be a whole number{wanted}"
