"""Proofs and counterexamples for conjectures about sizes, from z3."""
