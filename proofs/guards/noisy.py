"""Real protected exchanges, in which every frame has as many errors as its codes allow.

Each is held to the definition of a frame, as in `exchanges`, so its pads are the key and its
keys are those of the error-free run. A plan's ε is added up again, term by term.
"""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import arb, fmpq

from exact.chained.arrays import Frames
from exact.chained.codes import Code, PrimeReedSolomon, StepCode
from exact.chained.planning import MAX_COPIES, Plan, Planner
from exact.chained.protected import FrameLayout, ProtectedFrames
from exact.errors import DeliveryError
from exact.numbers.balls import precision
from exact.paper.labels import Labels
from proofs.guards import EVERY_LOG_SIZE, Faults
from proofs.guards.exchanges import ENDLESS, Watched
from proofs.guards.fibres import other_constellations

_MOST_FRAMES = 70


class _Disturbed(Watched):
    def __init__(self, frames: ProtectedFrames, lengths: Sequence[int], seed: int | None) -> None:
        super().__init__(frames, lengths, seed)
        self.layouts, self.draw = (frames.start, frames.steady), random.Random(0)

    def layout(self) -> FrameLayout:
        start, steady = self.layouts
        parity = sum(c.parity_symbols * w for c, w in zip(steady.codes, self.widths, strict=True))
        return start if len(self.key) < parity else steady

    def heard(self, side: int, labels: Labels) -> Labels:
        code, size, heard = self.layout().codes[side], self.sizes[side], labels.copy()
        anywhere = range(len(labels))
        steps, wrong = _promise(code)
        if isinstance(code, StepCode):
            data, anywhere = anywhere[: -code.parity_symbols], anywhere[-code.parity_symbols :]
            places = self.draw.choices(data, k=steps - 1)
            # One label takes two steps.
            for place in [*places, places[0]]:
                heard[place] += self.draw.choice(
                    [s for s in (-1, 1) if 0 <= heard[place] + s < size]
                )
        for place in self.draw.sample(anywhere, wrong):
            heard[place] ^= self.draw.randrange(1, size)
        return heard


def _promise(code: Code) -> tuple[int, int]:
    """How many steps in the data, and how many wrong labels elsewhere, a code must correct."""
    if isinstance(code, StepCode):
        return code.steps, code.parity_errors
    return 0, code.errors if isinstance(code, PrimeReedSolomon) else 0


def _short(frames: Frames, blocks: int, by_steps: bool, copies: int = 1) -> ProtectedFrames:
    """Small codes, after a start frame that is half as long or more."""
    n, widths = blocks * frames.block, [size.bit_length() - 1 for size in (frames.ma, frames.mb)]
    alice, bob = (StepCode(w, n, 5, 1) if by_steps else PrimeReedSolomon(w, n, 2) for w in widths)
    parity = alice.parity_symbols * widths[0] + bob.parity_symbols * widths[1]
    first = min(max(parity // min(widths) // frames.block + 1, blocks // 2), blocks)
    none = PrimeReedSolomon(1, 0, 0)
    return ProtectedFrames(
        frames.ma,
        frames.mb,
        superposition=frames.superposition,
        start=FrameLayout(first * frames.block, 7 * copies, (none, none)),
        steady=FrameLayout(n, copies, (alice, bob)),
        most_frames=_MOST_FRAMES,
    )


def _hop_error(copies: int) -> Fraction:
    return Fraction(1, 1000 ** min(copies, 20))


def _understated(plan: Plan) -> bool:
    """Whether the union bound over the frames, users and kinds of error is above the plan's ε."""

    def tail(trials: int, q: arb, most: int) -> arb:
        terms = (arb.bin_uiui(trials, k) * q**k * (1 - q) ** (trials - k) for k in range(most + 1))
        return 1 - sum(terms, arb(0))

    def risks(layout: FrameLayout) -> Iterator[arb]:
        q = arb(fmpq(*_hop_error(layout.copies).as_integer_ratio()))
        for code in layout.codes:
            steps, wrong = _promise(code)
            stepped = layout.symbols - code.parity_symbols if isinstance(code, StepCode) else 0
            yield tail(2 * stepped + steps, q, steps) + tail(
                2 * (layout.symbols - stepped), q, wrong
            )

    with precision(512):
        share = arb(fmpq(*plan.failure_bound.as_integer_ratio())) / plan.frames.most_frames
        layouts = plan.frames.start, plan.frames.steady
        return not all(sum(risks(layout), arb(0)) < share for layout in layouts)


def faults() -> Faults:
    """Short frames at every width and on other constellations, and then two real plans."""
    listed = [Frames(len(p.alice), len(p.bob), superposition=p) for p in other_constellations()]
    for a in EVERY_LOG_SIZE:
        for by_steps, b in ((False, 17 - a), (True, min(a + 2, 16))):
            frames = _short(Frames(1 << a, 1 << b), 20 + a % 2, by_steps, 1 + a % MAX_COPIES)
            yield from _Disturbed(frames, (900, 200) if a % 2 else (200, 900), 0).faults(5)
    for plain in listed:
        yield from _Disturbed(_short(plain, 31, False), (200, 900), 0).faults(5)
    # The key is about as long as the parity here, so both layouts come and go.
    longest = _Disturbed(_short(Frames(4, 8), 1, False), ENDLESS, 0)
    yield from longest.faults(_MOST_FRAMES)
    with suppress(DeliveryError):
        longest.session.stations[0].send()
        yield {"frames": _MOST_FRAMES + 1, "fault": "more frames are sent than ε allows for"}
    for plain in (Frames(4, 16), listed[0]):
        plan = Planner(plain, 1 << 24).plan(_hop_error)
        if not plan or plan.failure_bound > Fraction(1, 1 << 40) or _understated(plan):
            yield {"ma": plain.ma, "mb": plain.mb, "fault": "a plan does not keep to its ε"}
        else:
            yield from _Disturbed(plan.frames, ENDLESS, None).faults(4)
