"""The search for a proof: a linear program over Shannon's inequalities, made small first."""
