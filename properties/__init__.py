"""Proofs and counterexamples for a user's conjectures, and hypothesis strategies.

| Module | Job |
|---|---|
| `search`, `result` | the entry points, and what they return |
| `entropies` | linear relations between entropies, by linear programming |
| `sizes` | conjectures about the paper's rates, by z3 and exact evaluation |
| `strategies`, `own_schemes` | property tests of a user's own encoder |
"""
