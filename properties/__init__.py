"""Counterexample search and proofs for conjectures, and hypothesis strategies."""
