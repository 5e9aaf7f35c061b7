"""Exact entropy and leakage of integer expressions, by a method chosen from their structure.

| file | its method |
|---|---|
| `measures` | H, V, total variation and witnesses; it tries the next four rows in turn |
| `reduction` | the chain rule: drop what the other expressions determine |
| `ranks`, `bit_ranks` | H(Ax) = rank(A)·log2(m), modulo m and over GF(2) |
| `elimination` | variable elimination: sum out sources, by convolution or a small marginal |
| `enumeration` | the pmf from every remaining outcome, in bounded chunks of arrays |
| `nodes` | the expressions themselves, with bounds that rule out overflow |
"""
