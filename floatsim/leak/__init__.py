"""I(S; Y + Z) for any scheme, where Y is the sum and Z is Gaussian noise.

`noiseless_sums` builds p(y, s), `estimators` adds the noise, and `simulation` sweeps over it.
"""

from functools import partial

from exact.moved import forwarded

__getattr__ = partial(forwarded, __name__)
