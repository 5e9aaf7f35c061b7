"""Exact signal points: rationals, square roots, roots of unity, and vectors of them."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
