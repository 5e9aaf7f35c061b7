"""Two files past the relay: the stations, and the envelope that a file travels in."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
