"""Random variables that are stated by a program, and their exact joint pmf.

A variable is encoded one-to-one as integer expressions of independent sources, called nodes.
`methods` then measures the nodes, by ranks, convolution or enumeration.

    variable  →  encoding  →  methods/measures  →  lazy_pmf
    draws and    integer      each joint           I(X;Y|Z), from
    operators    nodes        entropy H            four entropies

| file | its job |
|---|---|
| `variable` | what a user builds: draws, operators and `map` |
| `values`, `lookups`, `numpy_warnings` | the forms of a value, and guards on misuse |
| `arithmetic` | sums, products and remainders of exact points, as nodes |
| `functions`, `tracing` | a user's function, as a table or as nodes |
| `encoding` | a variable as nodes, and their decoding into values |
| `lazy_pmf` | all of it, as the weights of a `Joint` |

All but the first two rows need numpy, so they are imported on first use.
"""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
