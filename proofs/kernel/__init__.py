"""What every proof trusts: the rules, the meaning of terms, and the solvers."""
