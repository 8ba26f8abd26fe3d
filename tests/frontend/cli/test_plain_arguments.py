"""Whatever is read without typer is read as typer reads it."""

import inspect
import random

import pytest
import typer

from gramlog.cli import typer_app
from gramlog.cli.catalogue import MODULES
from gramlog.cli.description import choices, parameters_of
from gramlog.cli.plain_arguments import plain_values
from gramlog.cli.registry import command_named

ODD = ["", "-", "--", "-1", "-1 + 2", "--json=1", "-k3", "-h", "007", "1e3", "٣", " 2", "a b", "é"]
NUMBERS = ["0", "1", "2", "3", "0.5", "5000"]


def typer_reading(name, function):
    seen = []

    def record(**values):
        seen.append(values)

    record.__signature__, record.__annotations__ = function.__signature__, function.__annotations__
    application = typer.Typer(add_completion=False)
    application.command(name, cls=typer_app._Command)(typer_app._for_typer(record))
    command = typer.main.get_command(application)

    def read(words):
        command.main(args=list(words), standalone_mode=False)
        return seen.pop()

    return command.params, read


@pytest.mark.parametrize("name", MODULES)
def test_plain_lines_mean_what_they_mean_to_typer(name, effort):
    function, draw = command_named(name), random.Random(name)
    declared, read = typer_reading(name, function)
    parameters = inspect.signature(function).parameters.values()
    options = [each for each in declared if each.param_type_name == "option"]
    choices_of = {each.name: choices(each) for each in parameters_of(name)}
    plain = 0
    for _ in range(60 * effort):
        parts = [[draw.choice(["english", "-", "a b"])] for _ in range(draw.randrange(4))]
        for option in draw.choices(options, k=draw.randrange(4)):
            fitting = choices_of[option.name] or NUMBERS
            value = draw.choice(ODD if draw.random() < 0.2 else fitting)
            flag = draw.choice(option.opts + option.secondary_opts)
            parts.append([flag] if option.is_flag else [flag, value])
        parts += [[draw.choice(ODD)]] * (draw.random() < 0.2)
        draw.shuffle(parts)
        words = [word for part in parts for word in part]
        if (values := plain_values(parameters, words)) is not None:
            plain += 1
            theirs = read(words)
            assert values == theirs, words
            assert all(type(values[key]) is type(theirs[key]) for key in values), words
    assert plain, "take Option and Argument from gramlog.cli.declarations"
