"""Residues to any period, behind a name that keeps later lemmas in linear arithmetic."""

from itertools import permutations

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, pow2
from proofs.lemmas.library import Library, below, i, j, k, lemma, n, x, y
from proofs.lemmas.paper.labels import blocks_do_not_straddle
from proofs.lemmas.powers import doubling, power_product

period = z3.Int("period")


@lemma
def residue(lib: Library) -> Term:
    symbol = z3.Function("residue", INT, INT, INT)
    lib.define(symbol(x, period), 0, lambda _: x % period)
    return symbol


@lemma
def congruent(lib: Library) -> Theorem:
    mod, sides = residue(lib), blocks_do_not_straddle(lib)
    return lib.prove(
        "residue-unique",
        "the residue is the one number below the period that differs from x by a multiple of it",
        given=[period >= 1],
        show=z3.And(
            below(mod(x, period), period),
            x == (x / period) * period + mod(x, period),
            z3.Implies(below(x - k * period, period), mod(x, period) == x - k * period),
        ),
        using=[sides.at(width=period, block=a, edge=b) for a, b in permutations((k, x / period))],
        unfold=[mod],
    )


@lemma
def residue_step(lib: Library) -> Theorem:
    mod, whole = residue(lib), x / period
    here, wraps = mod(x, period), mod(x, period) == 0
    return lib.prove(
        "residue-step",
        "residues count down, and repeat with the period",
        given=[period >= 1],
        show=z3.And(
            below(here, period),
            mod(x - 1, period) == z3.If(wraps, period, here) - 1,
            mod(x - period, period) == here,
        ),
        using=[
            congruent(lib).at(x=value, k=multiple)
            for value in (x, x - 1, x - period)
            for multiple in (whole, whole - 1)
        ],
    )


@lemma
def residue_gap(lib: Library) -> Theorem:
    mod, whole = residue(lib), x / period - y / period
    two_ways = mod(x, period) - mod(y, period) - mod(x - y, period)
    gap = lib.prove(
        "residue-difference",
        "a difference of residues is the residue of the difference, or a period less",
        given=[period >= 1],
        show=z3.And(
            *(below(mod(value, period), period) for value in (x, y)),
            z3.Or(two_ways == 0, two_ways == -period),
        ),
        using=[
            *(congruent(lib).at(x=value) for value in (x, y)),
            *(congruent(lib).at(x=x - y, k=multiple) for multiple in (whole, whole - 1)),
        ],
    )
    here, there = mod(x, period) - mod(y, period), mod(i, period) - mod(j, period)
    return lib.prove(
        "residue-gap",
        "at a fixed distance, the difference of two residues varies by at most the period",
        given=[period >= 1, x - y == i - j],
        show=z3.If(period == 1, z3.And(here == 0, there == 0), abs(here - there) <= period),
        using=[gap, gap.at(x=i, y=j)],
    )


@lemma
def same_last_bits(lib: Library) -> Theorem:
    mod, width = residue(lib), pow2(k)
    whole = x / width + pow2(n - k)
    unique = [congruent(lib).at(x=value, period=width, k=whole) for value in (x, x + pow2(n))]
    return lib.prove(
        "same-last-bits",
        "adding 2^n leaves the last k <= n bits as they are",
        given=[k >= 0, k <= n],
        show=mod(x + pow2(n), width) == mod(x, width),
        using=[*unique, power_product(lib), doubling(lib).at(n=k)],
    )
