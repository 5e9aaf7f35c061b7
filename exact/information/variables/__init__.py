"""Exact measures of variables, by a method chosen from their structure.

| file | its job |
|---|---|
| `variable`, `functions` | what a user builds |
| `nodes` | integer expressions of independent sources, with bounds |
| `encoding`, `tracing` | a user's variables as such expressions |
| `reduction`, `ranks` | fewer expressions with the same information |
| `elimination` | fewer sources with the same law, by convolution |
| `enumeration` | every remaining outcome, in bounded chunks of arrays |
| `measures` | entropy, vulnerability, distance and witnesses |
| `lazy_pmf` | all of it, as the weights of a `Joint` |

All but the first two need numpy, so they are imported on first use.
"""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
