"""Every singular gain of QAM for both users, with all of Alice's bits secret.

The answer is the number of gains, and the mean of their leaks.
"""

import numpy as np

from pncsec import Constellation, Row, Scheme, gains


def ours(size):
    width = size.bit_length() - 1
    rows = [Row(point, f"{k:0{width}b}") for k, point in enumerate(Constellation.qam(size))]

    def work():
        leaks = [float(row.leak) for row in gains(Scheme(rows, rows), "alice").rows]
        return len(leaks), np.mean(leaks)

    return work


def in_floats(size):
    """I(X_A; Y) = H(Y) − log2 M_B, where rounding decides which sums coincide."""
    points = np.array([complex(point) for point in Constellation.qam(size)])

    def work():
        steps = np.setdiff1d(points[:, None] - points, [0])
        quotients = (steps[:, None] / steps).ravel()
        leaks = []
        for gain in quotients[np.unique(quotients.round(9), return_index=True)[1]]:
            _, counts = np.unique((gain * points[:, None] + points).round(6), return_counts=True)
            leaks.append(-counts @ np.log2(counts / size**2) / size**2 - np.log2(size))
        return len(leaks), np.mean(leaks)

    return work
