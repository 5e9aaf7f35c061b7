"""Scheme files: one row for each way that a user can send."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
