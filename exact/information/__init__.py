"""Exact information theory on finite pmfs.

A leak is I(X;Y|Z) = H(X,Z) + H(Y,Z) − H(X,Y,Z) − H(Z). `Joint.mutual_information` takes it from
the marginals of a listed pmf. For `Joint.of`, `variables/lazy_pmf.py` takes it without a list.

| file | its job |
|---|---|
| `joint` | `Joint`: H(X), I(X;Y), Bayes vulnerability and total variation of a joint pmf |
| `variables` | pmfs that are stated by a program, and measured without listing them |
| `notation` | the grammar of expressions in H and I |
| `counts` | H = log2(N) − Σ n·log2(n) / N, from counts |
| `convolution` | the pmf of a sum of independent variables |
| `inputs`, `margins` | weights and samples as users hold them, and the test for totals |
| `arrays`, `chunks` | integer arrays that never overflow, and work on an executor |
"""
