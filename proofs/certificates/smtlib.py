"""A verdict as SMT-LIB that is `unsat`: the joint pmf factorises, or it does not at the witness.

A mean over all outcomes is a nest of sums, one for each draw of a row. The pmf factorises if
E f(K, Y, S) = Σ P(k, y)·P(s | k)·f(k, y, s) for an uninterpreted f. Both sides are linear in the
values of f, so a solver only has to collect like terms.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce

from exact.secrecy.results import Audit, Witness
from proofs.certificates.factors import LENGTH_BASE, factors
from proofs.certificates.layout import Glimpse, Layout, limit
from proofs.smt_text import apply, both, rational

MAX_JUMPS = 1 << 18

_WORDS = """(set-logic ALL)

; A word has a length, and is number `index` among the `count` words of that length. Read as
; binary fractions, the queues that start with it fill the interval from `start` to `end`.
(declare-datatype Word ((word (length Real) (index Real) (count Real))))
(define-fun start ((w Word)) Real (/ (index w) (count w)))
(define-fun end ((w Word)) Real (/ (+ (index w) 1.0) (count w)))
(define-fun join ((v Word) (w Word)) Word
  (word (+ (length v) (length w)) (+ (* (index v) (count w)) (index w)) (* (count v) (count w))))
(define-fun floor ((x Real)) Real (to_real (to_int x)))
(define-fun b0 () Word (word 0.0 0.0 1.0))"""

_JUMPS = """\
; A queue is the words and then fair bits. Its density jumps up by `count` at `start` and down at
; `end`, and the jumps fix its law. So f is taken at the jumps, for one queue after another."""
_NO_JUMPS = "; A queue is the words and then fair bits, so it is secret if the words are."


def source(layout: Layout, result: Audit) -> str:
    script = _Script(layout, result)
    lines = [f"; {line}" for line in layout.preface(result)]
    lines += ["; The last assertion denies this, so `unsat` confirms it.", _WORDS]
    lines += [*script.rows(), *script.variables()]
    lines += script.leak(result.witness) if result.witness else script.secrecy()
    lines += ["(assert (not (and control-totals verdict)))", "(check-sat)", ""]
    return "\n".join(lines)


class _Script:
    """The row that user u draws for symbol k is `ru.k`. A follower draws after the partner."""

    def __init__(self, layout: Layout, result: Audit) -> None:
        self.layout, self.result = layout, result
        self.stream, self.given_length = (result.reading == r for r in ("stream", "given-length"))
        self.users, self.symbols = range(len(layout.rows)), range(layout.symbols)
        self.senders = layout.relay.senders(result.user)
        order = sorted(self.users, key=lambda user: user == layout.follower)
        self.order = [(user, k) for k in self.symbols for user in order]
        self.draws = [f"r{user}.{k}" for user, k in self.order]
        self.words = [f"(bits r{user}.{k})" for user in self.senders for k in self.symbols]
        self.view: dict[str, str] = {}
        for k in self.symbols:
            total = [f"(sum{j} {self._symbol(k)})" for j in range(len(layout.sum_axes))]
            self.view |= dict.fromkeys(total, "Real")
            for row in (f"r{user}.{k}" for user in layout.colluding):
                self.view |= dict.fromkeys(self._fields("x", row), "Real")
                self.view[f"(bits {row})"] = "Word"

    def rows(self) -> Iterator[str]:
        layout, follows = self.layout, self.layout.follower is not None
        secret = layout.witness_secret(self.result) if self.result.witness else []
        words = [*secret, *(row.word for rows in layout.rows for row in rows)]
        for n in sorted(set(map(len, words)) - {0}):
            word = f"(word {rational(n)} (to_real (bv2nat w)) {rational(2**n)})"
            yield f"(define-fun b{n} ((w (_ BitVec {n}))) Word {word})"
        fields = [*self._fields("x", "Real"), "(bits Word)", "(weight Real)"]
        fields += self._fields("given", "Real") if follows else []
        yield f"\n(declare-datatype Row ((row {' '.join(fields)})))"
        for user, rows in enumerate(layout.rows):
            yield f"\n; {layout.caption(user)}"
            for name, row in zip(self._names(user), rows, strict=True):
                given = (row.given or (0,) * len(row.point)) if follows else ()
                cells = [
                    *map(rational, row.point),
                    _word(row.word),
                    *map(rational, (row.weight, *given)),
                ]
                remark = f" ; {row.remark}" if row.remark else ""
                yield f"(define-fun {name} () Row (row {' '.join(cells)})){remark}"

        yield "\n; Each user's weights, words and points add up to these, unless a row has changed."
        coordinates = self._fields("x", "r") + (self._fields("given", "r") if follows else [])
        yield _define("number", ["r"], "(+ (count (bits r)) (index (bits r)))")
        yield _define("size", ["r"], _sum(coordinates))
        totals = (
            f"(= {_sum(f'({part} {name})' for name in self._names(user))} {rational(total)})"
            for user in self.users
            for part, total in zip(("weight", "number", "size"), layout.totals(user), strict=True)
        )
        yield _define("control-totals", [], both(*totals), "Bool")

    def variables(self) -> Iterator[str]:
        layout, symbol = self.layout, self._symbol(0)
        yield "\n; The sum, coordinate by coordinate: after the gains, and then modulo the periods."
        for j in range(len(layout.sum_axes)):
            terms = (
                f"(* {rational(c)} (x{i} r{user}.0))"
                for user in self.users
                for c, i in layout.gains[user][j]
            )
            yield _define(f"plain{j}", symbol.split(), _sum(terms))
        for j in range(len(layout.sum_axes)):
            total = f"(plain{j} {symbol})"
            for period in (period for period in layout.periods if period[j]):
                first, size = next(pair for pair in enumerate(period) if pair[1])
                times = f"(floor (/ (plain{first} {symbol}) {rational(size)}))"
                total = f"(- {total} (* {rational(period[j])} {times}))"
            yield _define(f"sum{j}", symbol.split(), total)

        yield "\n; Weights are relative among the rows that apply."
        for user in self.users:
            partner = ["partner"] if user == layout.follower else []
            applies = zip(self._fields("given", "r"), self._fields("x", "partner"), strict=True)
            weight = f"(ite {_equal(applies)} (weight r) 0.0)" if partner else "(weight r)"
            yield _define(f"weight{user}", ["r", *partner], weight)
            weights = (_call(f"weight{user}", name, *partner) for name in self._names(user))
            yield _define(f"total{user}", partner, _sum(weights))

    def leak(self, witness: Witness) -> Iterator[str]:
        secret = self.layout.witness_secret(self.result)
        pairs = list(zip(self._secret(self.words, self.stream), map(_word, secret), strict=True))
        lengths = ((f"(length {w})", f"(length {x})") for w, x in pairs)
        known = _equal(lengths) if self.given_length else "true"
        seen = zip(self.view, _view(self.layout.witness_view(witness)), strict=True)
        yield "\n; The chance that a queue which starts with w starts with the longer word x."
        yield (
            "(define-fun starts ((w Word) (x Word)) Real (ite (and (<= (start w) (start x))"
            " (< (start x) (end w))) (/ (count w) (count x)) 0.0))"
        )
        likely = apply("*", *(f"(starts {w} {x})" for w, x in pairs))
        likely = likely if self.stream else f"(ite {_equal(pairs)} 1.0 0.0)"
        yield "\n; The witness: what Ray knows beforehand (K), his view (Y), and the secret (S)."
        yield _define("is-K", self.draws, known, "Bool")
        yield _define("is-KY", self.draws, both(known, _equal(seen)), "Bool")
        yield _define("chance-of-S", self.draws, likely)
        for event in ("K", "KY"):
            holds, chance = _call(f"is-{event}", *self.draws), _call("chance-of-S", *self.draws)
            yield from self._mean(f"P-{event}", f"(ite {holds} 1.0 0.0)")
            yield from self._mean(f"P-{event}S", f"(ite {holds} {chance} 0.0)")
        yield _define("prior", [], rational(witness.prior))
        yield _define("posterior", [], rational(witness.posterior))
        claims = "(> P-KY 0.0) (= P-KS (* prior P-K)) (= P-KYS (* posterior P-KY))"
        yield _define("verdict", [], f"(and {claims} (< prior posterior))", "Bool")

    def secrecy(self) -> Iterator[str]:
        cases = list(factors(self.layout, self.senders, self.given_length))
        jumps = self.stream and not all(case.shared for case in cases)
        if jumps:
            what = "jumps of the queues' density (outcomes times 2 for each audited user)"
            limit(self.layout.outcomes << len(self.senders), MAX_JUMPS, what)
        view = {f"y{j}": sort for j, sort in enumerate(self.view.values())}
        drawn = self._secret(self.words, jumps)
        secret = {f"s{j}": "Real" if jumps else "Word" for j in range(len(drawn))}
        sorts, name = {"k": "Real"} | view | secret, "f"
        yield "\n; Any function of what Ray knows beforehand (K), his view (Y), and the secret (S)."
        yield f"(declare-fun f ({' '.join(sorts.values())}) Real)"
        if self.stream:
            yield _JUMPS if jumps else _NO_JUMPS
        for queue in secret if jumps else ():
            up, down = (
                _call(name, *(f"({end} {s})" if s == queue else s for s in sorts))
                for end in ("start", "end")
            )
            sorts[queue], name = "Word", f"f-{queue}"
            yield _define(name, sorts, f"(* (count {queue}) (- {up} {down}))")
        digits = (f"(* {rational(LENGTH_BASE**k)} (length {w}))" for k, w in enumerate(self.words))
        known = _sum(digits) if self.given_length else "0.0"
        yield from self._mean("mean", _call(name, known, *self.view, *drawn), normalised=False)

        yield "\n; The factors that are claimed, for each K once: one of S, and then one of Y."
        for k, _, pmf, _ in cases:
            terms = (
                _term(p, name, rational(k), *view, *self._secret(map(_word, words), jumps))
                for words, p in pmf.items()
            )
            yield _define(f"given-K{k}", view, _sum(terms))
        terms = (
            _term(p, f"given-K{c.known}", *_view(y)) for c in cases for y, p in c.views.items()
        )
        yield _define("product", [], _sum(terms))
        ordered = apply("<", *map(rational, [-1, *(case.known for case in cases)]))
        yield _define("verdict", [], both(ordered, "(= mean product)"), "Bool")

    def _mean(self, name: str, value: str, *, normalised: bool = True) -> Iterator[str]:
        """The mean of the value, as a sum over the last draw, then the one before, and so on."""
        drawn, inner = list(self.draws), f"{name}.of"
        yield f"\n; {name}: the mean of {inner}{'' if normalised else ', times a constant'}."
        yield _define(inner, drawn, value)
        for user, k in reversed(self.order):
            last = drawn.pop()
            partner = [f"r{1 - user}.{k}"] if user == self.layout.follower else []
            term = f"(* {_call(f'weight{user}', last, *partner)} {_call(inner, *drawn, last)})"
            yield _define(f"{name}.{last}", [*drawn, last], term)
            terms = (_call(f"{name}.{last}", *drawn, row) for row in self._names(user))
            inner = f"{name}.over-{last}" if drawn else name
            total = [_call(f"total{user}", *partner)] if normalised or partner else []
            yield _define(inner, drawn, apply("/", _sum(terms), *total))

    def _secret(self, words: Iterable[str], joined: bool) -> list[str]:
        """The words themselves, or each user's joined into the start of a queue."""
        if not joined:
            return list(words)
        own = zip(*[iter(words)] * len(self.symbols), strict=True)
        return [reduce(lambda v, w: f"(join {v} {w})", queue) for queue in own]

    def _symbol(self, k: int) -> str:
        return " ".join(f"r{user}.{k}" for user in self.users)

    def _fields(self, name: str, of: str) -> list[str]:
        return [f"({name}{j} {of})" for j in range(len(self.layout.axes))]

    def _names(self, user: int) -> list[str]:
        return [f"user{user}.{k}" for k in range(1, len(self.layout.rows[user]) + 1)]


def _view(view: Sequence[Glimpse]) -> Iterator[str]:
    for total, told in view:
        yield from map(rational, total)
        for point, word in told:
            yield from (*map(rational, point), _word(word))


def _define(name: str, parameters: Iterable[str], body: str, sort: str = "Real") -> str:
    """Parameters are rows, unless a dictionary gives their sorts."""
    sorts = parameters if isinstance(parameters, dict) else dict.fromkeys(parameters, "Row")
    listed = " ".join(f"({parameter} {kind})" for parameter, kind in sorts.items())
    return f"(define-fun {name} ({listed}) {sort} {body})"


def _call(name: str, *arguments: str) -> str:
    return f"({name} {' '.join(arguments)})" if arguments else name


def _term(chance: Fraction, name: str, *arguments: str) -> str:
    return f"\n  (* {rational(chance)} {_call(name, *arguments)})"


def _sum(terms: Iterable[str]) -> str:
    return apply("+", *list(terms) or ["0.0"])


def _equal(pairs: Iterable[tuple[str, str]]) -> str:
    return both(*(apply("=", *pair) for pair in pairs))


def _word(bits: str) -> str:
    return f"(b{len(bits)} #b{bits})" if bits else "b0"
