"""The leak I(S;Y), Ray's best guess, the total variation and a witness, from the pmf p(s, y).

`reducer` has the four formulas. The rest take the sums that those need, for each form of pmf.

| Module | Does |
|---|---|
| `listed` | a small pmf, entry by entry |
| `vectorised` | a large pmf, convolving p(s, ·) for a few secrets at a time |
| `iid` | n i.i.d. symbols, for which Iₙ = n·I |
| `iid_stream`, `iid_arrays` | the same when words of several lengths run together in a queue |
| `array_scan` | the sums and maxima on arrays, for `vectorised` and `iid_arrays` |
| `conditionals`, `workload` | the input of `vectorised`, and the limits of its work |
| `prefixes` | a queue of bits as a finite secret |
"""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
