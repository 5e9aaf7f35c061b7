"""Claims on the paper's bounds, encoders and leaks, timing errors and precoders."""
