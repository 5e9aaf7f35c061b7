"""Whether Σ c·H(S) >= 0 follows from some facts, for all finite distributions.

A proof is a solution of Yeung's linear program. A counterexample is a joint pmf.

| Module | Job |
|---|---|
| `decision`, `optimum` | a conjecture's verdict, and the best bound |
| `attempt` | the order in which proofs and counterexamples are sought |
| `proof`, `witness` | the two searches, which nothing trusts |
| `certificate` | the exact checks of what they find |
| `derivation`, `smtlib`, `coq` | a proof for a reader, for a solver, and for Coq |
| `language`, `parser`, `forms` | from text to linear forms |
| `joined_names`, `hints` | names such as YZ, and other provers' notation |
"""
