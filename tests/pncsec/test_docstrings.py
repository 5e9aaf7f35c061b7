"""The API reference is made from these docstrings, so each must be whole."""

import inspect
import re

import pytest

import pncsec

PUBLIC = {name: getattr(pncsec, name) for name in pncsec.__all__}


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if callable(value)])
def test_a_public_name_has_an_example_and_explains_each_parameter(name):
    value = PUBLIC[name]
    text = value.__doc__
    assert "Examples:" in text
    assert ">>> " in text
    if inspect.isfunction(value):
        missing = [
            p for p in inspect.signature(value).parameters if not re.search(rf"\b{p}:", text)
        ]
        assert missing == []
