"""Exact answers and machine-checked proofs about secrecy in physical-layer network coding.

What this package exports is the public API. Names that need a solver, numpy or
hypothesis are imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from exact.chained.scheme import ChainedScheme, ChainedUser
from exact.display import Displayed
from exact.errors import (
    DeliveryError,
    InputError,
    LimitError,
    PncsecError,
    RunError,
    UndecidedError,
)
from exact.information.counts import mutual_information
from exact.information.joint import Dependence, Joint, Subset
from exact.information.variables.variable import Variable, uniform, weighted
from exact.numbers.log_number import LogNumber, log2
from exact.numbers.points.vector import Algebraic, ComplexRational, Vector
from exact.paper.coded import message_leak
from exact.paper.encoders import CoopEncoder, Label, TreeEncoder
from exact.paper.protocol import RelayRound, relay_round
from exact.paper.rates import Rates, rates
from exact.paper.schemes import coop_scheme, tree_scheme
from exact.paper.timing import timing_bound
from exact.secrecy.audit import Audit, Witness, audit
from exact.secrecy.constellation import Constellation
from exact.secrecy.queues import BitQueue, QueueEmptyError, fair_bit
from exact.secrecy.scheme import Row, Scheme
from exact.secrecy.superposition import Superposition
from pncsec.assertions import assert_perfectly_secret
from pncsec.files.schemes.rows import read_scheme, write_scheme
from pncsec.files.tables.reader import read_table
from pncsec.queries import info

if TYPE_CHECKING:
    from exact.paper.leak import paper_leak
    from exact.secrecy.gains import Gain, GainTable, gains
    from floatsim.leak.simulation import simulate_leak
    from floatsim.link.codes import InnerCode, ReedSolomon
    from floatsim.link.simulation import simulate_link
    from floatsim.mimo.precoders import MimoChannel, Precoders, degrees_of_freedom
    from floatsim.mimo.simulation import simulate_mimo
    from floatsim.timing import simulate_sync
    from pncsec.exchange.transfer import Exchange, exchange_files
    from proofs.ledger import verify
    from proofs.synthesis.synthesise import Synthesis, synthesise
    from proofs.verdict import Verdict
    from properties import strategies
    from properties.own_schemes import FaultyInstance, find_faulty_instance
    from properties.search import SearchResult, maximise, minimise, search

_LAZY = {
    "exact.paper.leak": ("paper_leak",),
    "exact.secrecy.gains": ("Gain", "GainTable", "gains"),
    "floatsim.link.codes": ("InnerCode", "ReedSolomon"),
    "floatsim.leak.simulation": ("simulate_leak",),
    "floatsim.link.simulation": ("simulate_link",),
    "floatsim.mimo.simulation": ("simulate_mimo",),
    "floatsim.mimo.precoders": ("MimoChannel", "Precoders", "degrees_of_freedom"),
    "floatsim.timing": ("simulate_sync",),
    "pncsec.exchange.transfer": ("Exchange", "exchange_files"),
    "proofs.ledger": ("Verdict", "verify"),
    "proofs.synthesis.synthesise": ("Synthesis", "synthesise"),
    "properties.own_schemes": ("FaultyInstance", "find_faulty_instance"),
    "properties.search": ("SearchResult", "maximise", "minimise", "search"),
}

__all__ = [
    "Algebraic",
    "Audit",
    "BitQueue",
    "ChainedScheme",
    "ChainedUser",
    "ComplexRational",
    "Constellation",
    "CoopEncoder",
    "DeliveryError",
    "Dependence",
    "Exchange",
    "FaultyInstance",
    "Gain",
    "GainTable",
    "InnerCode",
    "InputError",
    "Joint",
    "Label",
    "LimitError",
    "LogNumber",
    "MimoChannel",
    "PncsecError",
    "Precoders",
    "QueueEmptyError",
    "Rates",
    "ReedSolomon",
    "RelayRound",
    "Row",
    "RunError",
    "Scheme",
    "SearchResult",
    "Subset",
    "Superposition",
    "Synthesis",
    "TreeEncoder",
    "UndecidedError",
    "Variable",
    "Vector",
    "Verdict",
    "Witness",
    "assert_perfectly_secret",
    "audit",
    "coop_scheme",
    "degrees_of_freedom",
    "exchange_files",
    "fair_bit",
    "find_faulty_instance",
    "gains",
    "info",
    "log2",
    "maximise",
    "message_leak",
    "minimise",
    "mutual_information",
    "paper_leak",
    "rates",
    "read_scheme",
    "read_table",
    "relay_round",
    "search",
    "simulate_leak",
    "simulate_link",
    "simulate_mimo",
    "simulate_sync",
    "strategies",
    "synthesise",
    "timing_bound",
    "tree_scheme",
    "uniform",
    "verify",
    "weighted",
    "write_scheme",
]


Displayed.as_html = lambda result: str(import_module("pncsec.render.notebook").as_html(result))


def __getattr__(name: str) -> Any:
    if name == "strategies":
        return import_module("properties.strategies")
    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'pncsec' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
