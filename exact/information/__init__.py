"""Laws, variables and measures of information."""
