"""Fewer and simpler nodes with the same entropy, by the chain rule.

H(A, f(A)) = H(A), H(A, A + B) = H(A, B), and H(f(A)) = H(A) for a one-to-one f. These alternate
with the ranks, until nothing changes.
"""

from collections.abc import Sequence

from flint import fmpz_mat

from exact.information.variables.methods.bit_ranks import without_bit_pads
from exact.information.variables.methods.nodes import (
    Lookup,
    Node,
    Residue,
    Source,
    Sum,
    gains_of,
    linear,
    residue,
    walk,
)
from exact.information.variables.methods.ranks import without_pads


def simplified(
    nodes: Sequence[Node], independent_of: Sequence[Node] = ()
) -> tuple[list[Node], int]:
    """Nodes that, with independent uniform noise of so many values, are one-to-one with these.

    The noise is also independent of the nodes in `independent_of`.
    """
    current, noise = _cores(nodes), 1
    while True:
        simpler = _stripped(current, _determined(current, current), keep_known=True)
        if simpler == current:
            simpler = _eliminated(current)
        if simpler == current:
            rest, pads = without_pads(current, independent_of)
            if pads == 1:
                rest, pads = without_bit_pads(current, independent_of)
            simpler, noise = _cores(rest), noise * pads
        if simpler == current:
            return current, noise
        current = simpler


def given(nodes: Sequence[Node], known: Sequence[Node]) -> list[Node]:
    """Nodes that are one-to-one with these, at each value of the known ones."""
    cores = _cores(nodes)
    return _stripped(cores, _determined(cores, known), keep_known=False)


def independent_groups(nodes: Sequence[Node]) -> list[list[Node]]:
    """The nodes in groups that share no source, and so are independent."""
    groups: list[tuple[frozenset[Source], list[Node]]] = []
    for node in nodes:
        sources, members, apart = node.sources, [node], []
        for group in groups:
            if node.sources.isdisjoint(group[0]):
                apart.append(group)
            else:
                sources, members = sources | group[0], group[1] + members
        groups = [*apart, (sources, members)]
    return [members for _, members in groups]


def _stripped(nodes: Sequence[Node], fixed: set[Node], *, keep_known: bool) -> list[Node]:
    """The nodes without what the fixed ones give. A node loses only what lies below it."""
    simpler = []
    for node in nodes:
        follows = node.operands and fixed.issuperset(node.operands)
        if follows or (node in fixed and not keep_known):
            continue
        inner = node.inner if isinstance(node, Residue) else node
        if isinstance(inner, Sum) and not fixed.isdisjoint(inner.gains):
            rest = linear(term for term in inner.gains.items() if term[0] not in fixed)
            simpler.append(residue(rest, node.modulus) if isinstance(node, Residue) else rest)
        else:
            simpler.append(node)
    return _cores(simpler)


def _determined(nodes: Sequence[Node], known: Sequence[Node]) -> set[Node]:
    """The known nodes, and all under `nodes` that are functions of them."""
    fixed = set(known)
    for node in walk(nodes):
        if not isinstance(node, Source) and fixed.issuperset(node.operands):
            fixed.add(node)
    return fixed


def _cores(nodes: Sequence[Node]) -> list[Node]:
    """The nodes without constants, repeats, and outer steps that are one-to-one."""
    cores: dict[Node, None] = {}
    for node in nodes:
        while (inner := _under_a_bijection(node)) is not None:
            node = inner
        if node.low < node.high and node.sources:
            cores[node] = None
    return list(cores)


def _under_a_bijection(node: Node) -> Node | None:
    if isinstance(node, Sum) and len(node.gains) == 1:
        return node.operands[0]
    if isinstance(node, Lookup) and node.injective:
        return node.operands[0]
    if isinstance(node, Residue):
        # `residue` leaves a lone gain coprime to the modulus.
        terms = list(gains_of(node.inner)[0])
        inner = terms[0] if len(terms) == 1 else node.inner
        if inner.high - inner.low < node.modulus:
            return inner
    return None


def _eliminated(nodes: list[Node]) -> list[Node]:
    """Gaussian elimination among the sums, if it frees a term or leaves far fewer."""
    sums = [node for node in nodes if isinstance(node, Sum)]
    terms = list(dict.fromkeys(term for total in sums for term in total.gains))
    before = sum(len(total.gains) for total in sums)
    if before == len(terms):
        return nodes
    echelon, _, rank = fmpz_mat([[s.gains.get(term, 0) for term in terms] for s in sums]).rref()
    rows = [linear(zip(terms, map(int, row), strict=True)) for row in echelon.tolist()[:rank]]
    sizes = [len(gains_of(row)[0]) for row in rows]
    if rank == len(sums) and min(sizes) > 1 and 4 * sum(sizes) > 3 * before:
        return nodes
    return _cores([node for node in nodes if not isinstance(node, Sum)] + rows)
