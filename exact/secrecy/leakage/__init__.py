"""The leak I(S;Y), Ray's best guess and the total variation, from the joint pmf p(s, y)."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
