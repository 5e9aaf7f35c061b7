"""Command-line options that several commands share."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
