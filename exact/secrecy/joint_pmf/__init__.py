"""The joint pmf p(s, y) of a secret and Ray's view, from a scheme."""
