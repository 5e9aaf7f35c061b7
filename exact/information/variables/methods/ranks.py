"""H(Ax) = rank(A)·log2(m), for x uniform modulo m, by Gaussian elimination.

A row with a pivot on a uniform symbol that no other node uses is a one-time pad: it is uniform,
and independent of all the rest. The other rows are left for other methods.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import gcd

from flint import fmpz, nmod_mat

from exact.information.variables.methods.nodes import (
    Node,
    Residue,
    Source,
    gains_of,
    in_order,
    linear,
    residue,
    sources_of,
)

Rows = list[list[int]]


def without_pads(
    nodes: Sequence[Node], independent_of: Sequence[Node]
) -> tuple[Sequence[Node], int]:
    """What is left of the nodes, and the number of values of the uniform noise taken out.

    The noise is independent of what is left, and of the nodes in `independent_of`.
    """
    residues = [node for node in nodes if isinstance(node, Residue)]
    for modulus in dict.fromkeys(node.modulus for node in residues):
        rows = {node: gains_of(node.inner)[0] for node in residues if node.modulus == modulus}
        others = [node for node in nodes if node not in rows]
        terms = dict.fromkeys(term for gains in rows.values() for term in gains)
        derived = (term for term in terms if not isinstance(term, Source))
        seen = sources_of([*others, *independent_of, *derived])
        pads = in_order(s for s in sources_of(rows) - seen if _is_uniform(s, modulus))
        if not pads:
            continue
        columns = list(dict.fromkeys([*pads, *terms]))
        matrix = [[gains.get(term, 0) % modulus for term in columns] for gains in rows.values()]
        eliminate = _in_a_field if _is_word_prime(modulus) else _by_units
        rank, rest = eliminate(matrix, len(pads), modulus)
        if rank:
            left = [residue(linear(zip(columns, row, strict=True)), modulus) for row in rest]
            return others + left, modulus**rank
    return nodes, 1


def _is_uniform(source: Source, modulus: int) -> bool:
    return source.weights is None and source.size % modulus == 0


@lru_cache(maxsize=64)
def _is_word_prime(modulus: int) -> bool:
    """A larger prime goes by `_by_units`, which needs no proof of primality."""
    return modulus < 1 << 63 and bool(fmpz(modulus).is_prime())


def _in_a_field(matrix: Rows, pads: int, prime: int) -> tuple[int, Rows]:
    rank = nmod_mat([row[:pads] for row in matrix], prime).rank()
    if rank == len(matrix) or pads == len(matrix[0]):
        return rank, []
    echelon, full_rank = nmod_mat(matrix, prime).rref()
    return rank, [list(map(int, row)) for row in echelon.tolist()[rank:full_rank]]


def _by_units(matrix: Rows, pads: int, modulus: int) -> tuple[int, Rows]:
    """Modulo any number, an entry that has an inverse can be a pivot."""
    rank = 0
    for column in range(pads):
        pivot = next((row for row in matrix if gcd(row[column], modulus) == 1), None)
        if pivot is not None:
            inverse, rank = pow(pivot[column], -1, modulus), rank + 1
            factors = [(row, row[column] * inverse % modulus) for row in matrix if row is not pivot]
            matrix = [
                [(a - factor * b) % modulus for a, b in zip(row, pivot, strict=True)]
                for row, factor in factors
            ]
    return rank, matrix
