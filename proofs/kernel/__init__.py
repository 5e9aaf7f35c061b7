"""What every proof trusts: the rules, the meaning of terms, and the solvers."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
