"""A user's verdict as files that z3, cvc5 and Coq check, starting from the scheme's rows."""
