"""Everything that a verdict may list under `assumes`."""

TRUSTED = {
    "log2-laws": (
        "log2 is increasing on the positive integers, log2(2) = 1, and "
        "log2(a·b) = log2(a) + log2(b). Together these define the logarithm. A search also "
        "uses their form for real numbers: 2^x is its inverse, and is increasing and convex."
    ),
    "stirling": (
        "With c = log2(e) and n >= 1, log2(n!) lies between n·log2(n) - c·(n - 1) and that plus "
        "log2(n)/2. The sum of a·log2(a) over a < n lies between n²·log2(n)/2 - c·(n² - 1)/4 "
        "and that minus n·log2(n)/2. Also 1.4426 < c < 1.4427. These are the elementary Stirling "
        "bounds (J. Stirling, Methodus Differentialis, 1730), which compare each sum with its "
        "integral by the rectangle and trapezoid rules."
    ),
    "leak-closed-form": (
        "The closed forms in the leak columns are the encoders' stream leaks at every size. This "
        "is the claim leak-formula, which `pncsec verify leak-formula --coq` proves."
    ),
    "uniform-leak": (
        "With X_A uniform on M points, I(X_A; Y) = log2(M) - H(X_A | Y). Given Y = y, X_A is "
        "uniform on ψ⁻¹(y), so H(X_A | Y) is the sum of p(y)·log2|ψ⁻¹(y)|."
    ),
    "squeeze": (
        "A sequence that stays within a vanishing distance of a constant tends to that constant."
    ),
    "uniform-transport": (
        "One-to-one maps between finite sets keep a law uniform. So the lemmas on positions, "
        "parts, shares and pads give the equation for one round, which the induction over rounds "
        "takes as its premise: for fixed secrets, a fair key and fair filler make the block of "
        "pairs uniform, and the next key fair given the sums and its length."
    ),
    "shared-key-symmetry": (
        "In individual mode each key bit pads one bit of each user. z3 proves that the key bit "
        "and the partner's bit map one-to-one to the two sent bits. So the partner's fair, "
        "independent secret bits serve as the second half of the key in the equation for one "
        "round."
    ),
    "tree-walk": (
        "The paper's encoders are the walk that the lemmas describe: the points are in increasing "
        "order, each step reads one new fair bit, and on level k the last k bits are the first k "
        "of the secret queue. So the mean number of secret bits is the mean level."
    ),
    "posterior-weights": (
        "M_A·M_B times the stream leak is the mean, over the secret queues, of the sum over y of "
        "h·log2(h/|ψ⁻¹(y)|). Here h adds 2^k for each pair in ψ⁻¹(y) on level k whose last k bits "
        "sent are the queue's first k, and the mean of h is |ψ⁻¹(y)|. This is the definition of "
        "I(Y; S), by Bayes's rule."
    ),
    "divergence-by-range": (
        "If h >= 0 has mean f and varies by at most d, the mean of h·log2(h/f) is at most "
        "d²/(4·f·ln 2). This joins ln x <= x - 1 to Popoviciu's inequality, that a variance is at "
        "most d²/4. Also ln 2 > 11/16."
    ),
    "same-view": (
        "If the partner's point is uniform and independent, and as many of those points give each "
        "view whatever the user sends, then the view is independent of the user's secret."
    ),
    "equal-laws": (
        "I(Y; S) = 0 means that Y has the same law under every secret of positive probability. If "
        "the partner is independent, that law is the user's law convolved with the partner's. z3 "
        "proves the claim about those laws."
    ),
    "copy-lemma": (
        "For finite random variables A, B and C there is an A' such that (A', B) has the pmf of "
        "(A, B), and I(A'; A, C | B) = 0: draw it from the pmf of A given B (Zhang, Yeung 1998)."
    ),
    "shannon": (
        "Finite random variables obey Shannon's inequality I(X; Y | Z) >= 0. A function of X has "
        "no entropy given X, and independent variables have no mutual information. z3 and search "
        "take these as premises about unknown entropies."
    ),
    "arb": "Arb's ball arithmetic, through python-flint, encloses the true value.",
    "sympy": "sympy evaluates a limit or an integral correctly.",
}
