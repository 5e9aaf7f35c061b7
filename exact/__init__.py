"""Exact mathematics: numbers, distributions, bounds, encoders and leakage.

Nothing here uses a float, a solver or a file.

| Room | Holds |
|---|---|
| `secrecy` | the leak I(S;Y) of a scheme; start at `audit.py` |
| `information` | H and I of any joint pmf, or of variables; start at `joint.py` |
| `paper` | the paper's encoders, and closed forms for their rates and leaks |
| `chained`, `exchange` | the scheme whose leak is 0, and two messages sent with it |
| `numbers` | exact sums of logarithms, and exact signal points |
"""

from exact import moved as moved
