"""I(S; Y + Z) for any scheme, where Z is Gaussian noise."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
