"""The relay protocol over a single-antenna link with Gaussian noise."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
