"""Mutual informations, error rates and capacities under noise, timing errors and MIMO.

They are floats, found by quadrature or by Monte Carlo. Nothing here decides an exact zero.
"""
