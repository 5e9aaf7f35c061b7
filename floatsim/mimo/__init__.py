"""Aligned precoders for several antennas (Section V), and their capacity."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
