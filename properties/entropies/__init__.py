"""Linear inequalities between entropies: exact proofs, and real counterexamples."""
