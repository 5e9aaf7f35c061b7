"""The paper's formulas, encoders and leaks."""
