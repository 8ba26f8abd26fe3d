"""What a release pickled of each public class still opens, wherever the class has moved since."""

import json
import pickle
from pathlib import Path

import pytest
from every_result import RESULTS, behaviour

import gramlog
import gramlog.kb

PUBLIC = {name: getattr(home, name) for home in (gramlog, gramlog.kb) for name in home.__all__}
RELEASED = json.loads(Path(__file__).with_name("released_results.json").read_text("utf-8"))


def test_every_public_class_has_an_example():
    assert {name for name, value in PUBLIC.items() if isinstance(value, type)} <= RESULTS.keys()


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_pickle_opens(name):
    """If a class that it names has moved, say where to with `released_names`."""
    value = pickle.loads(RELEASED[name]["pickle"].encode("latin-1"))
    assert isinstance(value, PUBLIC.get(name.partition(",")[0], object))
    for each in (value, pickle.loads(pickle.dumps(value))):
        assert behaviour(name, each) == RELEASED[name]["behaviour"]
