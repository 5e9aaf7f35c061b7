"""Mutual informations, error rates and capacities under noise, timing errors and MIMO.

They are floats, found by quadrature or by Monte Carlo. Nothing here decides an exact zero.

| Module | Computes |
|---|---|
| `leak` | I(S; Y + Z) for any scheme |
| `link` | the protocol's error rates, bounds and leaks on one antenna |
| `mimo` | aligned precoders, and their capacity |
| `timing` | the bound when the symbols arrive late |
| `mixtures` | I(X; X + Z) for a discrete X, on which the others' quadratures rest |
| `fading`, `statistics`, `sweep` | random gains, confidence intervals, and seeded parallel runs |
"""
