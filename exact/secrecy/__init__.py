"""What a relay learns of a secret S from the sum Y of the users' points: the leak I(S;Y).

    scheme + relay  →  joint_pmf/  →  leakage/  →  results
                       p(s, y), by    I(S;Y) = H(S) + H(Y) − H(S,Y), the guesses, the total
                       convolution    variation and a witness, all in `leakage/reducer.py`

`audit` runs those steps, and chooses the method of each. Probabilities are whole weights
throughout, so S is secret exactly when p(s, y) = p(s)·p(y) holds in integers.

| Module | Holds |
|---|---|
| `scheme` | each user's pmf of a point and a secret word |
| `relay`, `tolerance` | what Ray, the relay, sees: gains, a modulus, colluders, merged sums |
| `gains` | the leak at every channel gain |
| `posteriors` | all of P(s given y), for figures |
| `constellation`, `superposition`, `queues` | signal points, their sums, and an encoder's bits |
"""
