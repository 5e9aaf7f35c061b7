"""Whether a statement about the paper's rates holds at all sizes (M_A, M_B).

The method is counterexample-guided abstraction refinement. z3 sees logarithms and powers as
unknowns with a few laws. Each of its models is evaluated exactly, and refutes or adds laws.

| Module | Job |
|---|---|
| `decision` | the verdict, and the smallest counterexample |
| `proving`, `laws`, `smt` | the refinement loop, the laws, and the call to z3 |
| `algebra`, `values` | polynomials in those unknowns, and their true values |
| `conjecture`, `evaluation` | the grammar, and a statement's truth at one pair of sizes |
"""
