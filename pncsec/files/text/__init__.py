"""Any file, delimited text or a workbook, as a header and rows of text."""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
