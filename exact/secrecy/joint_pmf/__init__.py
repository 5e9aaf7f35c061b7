"""The joint pmf p(s, y) of a secret and Ray's view, from a scheme. All weights are whole numbers.

| Module | Does |
|---|---|
| `independent` | independent users, by convolution |
| `enumerated` | any other scheme, by going through its outcomes |
| `factored` | what both return: p(s₁, s₂, ·) = p(s₁, ·) ∗ p(s₂, ·), kept as its factors |
| `indexing` | exact points as integers that add as they do |
| `outcomes` | what a scheme must provide to be audited |
"""
