"""H(Ax + b) = rank(A), for uniform bits x and a matrix A over GF(2).

Under XOR, shifts, masks and linear tables, each bit of a word is an affine form in the bits of
the words below it. Gaussian elimination then finds the one-time pads, as in `ranks`.

A form is an int: its bit 0 is the constant term, and each other bit stands for an unknown. A word
is a list of forms in two's complement, lowest first, whose last form repeats for ever.
"""

import operator
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce

import numpy as np

from exact.information.variables.methods.nodes import (
    Binary,
    Lookup,
    Node,
    Residue,
    Source,
    Sum,
    binary,
    constant,
    gains_of,
    linear,
    outcomes_of,
    replaced,
    residue,
    sources_of,
    walk,
)

FEW_OUTCOMES = 1 << 14
_MAX_BITS = 1 << 14
_MAX_TABLE_BITS = 16

Word = list[int]


class _NotAffineError(Exception):
    pass


def without_bit_pads(
    nodes: Sequence[Node], independent_of: Sequence[Node]
) -> tuple[Sequence[Node], int]:
    """What is left of the nodes, and the number of values of the uniform bits taken out.

    Those bits are independent of what is left, and of the nodes in `independent_of`.
    """
    candidates = sources_of(nodes) - sources_of(independent_of)
    if not any(map(_is_uniform_word, candidates)) or outcomes_of(nodes) <= FEW_OUTCOMES:
        return nodes, 1
    order = walk(nodes)
    if any(node.magnitude.bit_length() > _MAX_BITS for node in order):
        return nodes, 1
    words, unknowns = _words(order)
    used = reduce(operator.or_, (form for node in nodes for form in words[node]))
    atoms = [atom for atom in unknowns if sum(words[atom]) & used]
    candidates -= sources_of(atom for atom in atoms if not isinstance(atom, Source))
    pads = list(filter(_is_uniform_word, candidates))
    pad_bits = sum(sum(words[pad]) for pad in pads)
    padded = [node for node in nodes if any(form & pad_bits for form in words[node])]
    pivots, rest = _eliminated([form & ~1 for node in padded for form in words[node]], pad_bits)
    # Taking bits apart again must cost less than listing the pads would.
    if not pivots or sum(form.bit_count() for form in rest) > outcomes_of(pads):
        return nodes, 1
    kept = [node for node in nodes if node not in set(padded)]
    return kept + _as_nodes(rest, {atom: words[atom] for atom in atoms}), 1 << len(pivots)


def on_fewer_bits(nodes: Sequence[Node]) -> Sequence[Node]:
    """Nodes with the same joint pmf, in which the uniform words keep only their pivot bits.

    The nodes see those words through linear forms, and the pivots alone make these uniform on
    the same image. So a byte of a long word has 256 outcomes.
    """
    pads, order = list(filter(_is_uniform_word, sources_of(nodes))), walk(nodes)
    if not pads or any(node.magnitude.bit_length() > _MAX_BITS for node in order):
        return nodes
    words, atoms = _words(order)
    seen = {*nodes, *(operand for atom in atoms for operand in atom.operands)}
    forms = [form for node in order if node in seen for form in words[node]]
    pivots, _ = _eliminated(forms, sum(sum(words[pad]) for pad in pads))
    fewer: dict[Node, Node] = {}
    for pad in pads:
        flags = "".join("1" if bit.bit_length() in pivots else "0" for bit in words[pad][:-1])
        if "0" in flags:
            runs = re.finditer("1+", flags)
            fewer[pad] = linear((Source(pad.serial, 1 << len(r[0])), 1 << r.start()) for r in runs)
    return replaced(nodes, fewer)


def _is_uniform_word(source: Source) -> bool:
    return source.weights is None and source.size.bit_count() == 1


def _eliminated(forms: list[int], pad_bits: int) -> tuple[set[int], set[int]]:
    """The pivots among the pads' bits, and the combinations of the forms without such bits."""
    pivots: dict[int, int] = {}
    rest = set()
    for form in forms:
        while (lead := (form & pad_bits).bit_length()) in pivots:
            form ^= pivots[lead]
        if lead:
            pivots[lead] = form
        elif form:
            rest.add(form)
    return set(pivots), rest


def _as_nodes(forms: set[int], atoms: dict[Node, Word]) -> list[Node]:
    """Nodes that are one-to-one with the forms. An atom stands for all of its bits."""
    complete = [atom for atom, word in atoms.items() if forms.issuperset(filter(None, word))]
    known = sum(sum(atoms[atom]) for atom in complete)
    bits = [(bit, atom, place) for atom, word in atoms.items() for place, bit in enumerate(word)]
    parities = (
        linear((binary(operator.floordiv, x, constant(1 << i)), 1) for b, x, i in bits if b & form)
        for form in sorted({form & ~known for form in forms} - {0})
    )
    return [*complete, *(residue(parity, 2) for parity in parities)]


def _words(order: list[Node]) -> tuple[dict[Node, Word], list[Node]]:
    """Each node as a word, and the atoms: the nodes whose bits are new unknowns."""
    words: dict[Node, Word] = {}
    atoms, count = [], 1
    for node in order:
        width = node.magnitude.bit_length() + 1
        with suppress(_NotAffineError):
            words[node] = _affine(node, words, width)
        if node not in words:
            word = [1 << count + place for place in range(width)]
            words[node] = word if node.low < 0 else [*word[:-1], 0]
            count += width
            atoms.append(node)
    return words, atoms


def _affine(node: Node, words: dict[Node, Word], width: int) -> Word:
    if isinstance(node, Sum):
        return _sum(node, words, width)
    if isinstance(node, Residue) and node.modulus.bit_count() == 1:
        return [*_sum(node.inner, words, width - 1), 0]
    if isinstance(node, Lookup) and node.keys is None:
        return _table_word(node, words[node.operands[0]], width)
    if isinstance(node, Binary):
        left, right = node.operands
        if node.operation in _GATES:
            pairs = (_resized(words[left], width), _resized(words[right], width))
            return list(map(_GATES[node.operation], *pairs))
        by_power_of_two = right.low == right.high and right.low.bit_count() == 1
        if node.operation is operator.floordiv and by_power_of_two:
            shift = right.low.bit_length() - 1
            return _resized(words[left], shift + width)[shift:]
    raise _NotAffineError


def _sum(node: Node, words: dict[Node, Word], width: int) -> Word:
    """By shifting and adding, with -x = ~x + 1."""
    gains, offset = gains_of(node)
    total = [0] * width
    for term, gain in gains.items():
        word = _resized(words[term], width)
        if gain < 0:
            word, gain, offset = [form ^ 1 for form in word], -gain, offset - gain
        for shift in (place for place in range(width) if gain >> place & 1):
            total = _added(total, [0] * shift + word[: width - shift])
    return _added(total, [offset >> place & 1 for place in range(width)])


def _added(left: Word, right: Word) -> Word:
    """A ripple-carry adder, which drops the last carry."""
    carries = [0]
    for a, b in zip(left[:-1], right[:-1], strict=True):
        carries.append(_majority(a, b, carries[-1]))
    return [a ^ b ^ carry for a, b, carry in zip(left, right, carries, strict=True)]


def _majority(a: int, b: int, c: int) -> int:
    """It is affine if two votes always agree, or always disagree."""
    for one, other, third in ((a, b, c), (a, c, b), (b, c, a)):
        if one == other:
            return one
        if one == other ^ 1:
            return third
    raise _NotAffineError


_GATES: dict[object, Callable[[int, int], int]] = {
    operator.xor: operator.xor,
    operator.and_: lambda a, b: _majority(a, b, 0),
    operator.or_: lambda a, b: _majority(a, b, 1),
}


def _table_word(node: Lookup, key: Word, width: int) -> Word:
    """A table is affine if flipping a bit of the key always flips the same bits of the value."""
    free = [place for place, form in enumerate(key) if form > 1]
    least = sum(1 << place for place, form in enumerate(key) if form == 1)
    largest = least + sum(1 << place for place in free)
    if key[-1] or len(free) > _MAX_TABLE_BITS or largest >= len(node.values):
        raise _NotAffineError
    keys, first = np.array([least]), int(node.values[least])
    word = [first >> place & 1 for place in range(width)]
    for place in free:
        flips = node.values[keys] ^ node.values[keys + (1 << place)]
        if (flips != flips[0]).any():
            raise _NotAffineError
        word = [
            form ^ key[place] if int(flips[0]) >> i & 1 else form for i, form in enumerate(word)
        ]
        keys = np.concatenate([keys, keys + (1 << place)])
    return word


def _resized(word: Word, width: int) -> Word:
    return word[:width] + word[-1:] * (width - len(word))
