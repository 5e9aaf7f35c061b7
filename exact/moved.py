"""Released module names that have moved. Old imports and pickles are forwarded."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

MOVED = {
    "exact.audit": "exact.secrecy.audit",
    "exact.balls": "exact.numbers.balls",
    "exact.chained": "exact.chained.scheme",
    "exact.coded": "exact.paper.coded",
    "exact.constellation": "exact.secrecy.constellation",
    "exact.counts": "exact.information.counts",
    "exact.distribution": "exact.information.joint",
    "exact.encoders": "exact.paper.encoders",
    "exact.factorials": "exact.numbers.factorials",
    "exact.formulas": "exact.paper.formulas",
    "exact.frames": "exact.paper.labels",
    "exact.framing": "exact.exchange.envelope",
    "exact.information.engine": "exact.information.variables",
    "exact.information.engine.encoding": "exact.information.variables.encoding",
    "exact.information.engine.measures": "exact.information.variables.methods.measures",
    "exact.information.engine.merging": "exact.information.variables.methods.elimination",
    "exact.information.engine.nodes": "exact.information.variables.methods.nodes",
    "exact.information.engine.passes": "exact.information.variables.methods.enumeration",
    "exact.information.engine.ranks": "exact.information.variables.methods.ranks",
    "exact.information.engine.reduction": "exact.information.variables.methods.reduction",
    "exact.information.engine.tracing": "exact.information.variables.tracing",
    "exact.information.engine.unlisted": "exact.information.variables.lazy_pmf",
    "exact.information.functions": "exact.information.variables.functions",
    "exact.information.variables": "exact.information.variables.variable",
    "exact.integers": "exact.numbers.factoring",
    "exact.leakage": "exact.secrecy.leakage.listed",
    "exact.literals": "exact.numbers.literals",
    "exact.notation": "exact.numbers.notation",
    "exact.number": "exact.numbers.log_number",
    "exact.numbers.algebraic": "exact.numbers.points.algebraic",
    "exact.numbers.complex_rational": "exact.numbers.points.complex_rational",
    "exact.numbers.lattice": "exact.numbers.points.lattice",
    "exact.numbers.monomials": "exact.numbers.points.monomials",
    "exact.numbers.points": "exact.numbers.points.vector",
    "exact.operations": "exact.paper.operations",
    "exact.outcomes": "exact.secrecy.joint_pmf.outcomes",
    "exact.paper.stretches": "exact.paper.piecewise_posterior",
    "exact.paper_leak": "exact.paper.leak",
    "exact.paper_schemes": "exact.paper.schemes",
    "exact.points": "exact.numbers.points.vector",
    "exact.precoder_space": "exact.paper.precoder_space",
    "exact.prefixes": "exact.secrecy.leakage.prefixes",
    "exact.protocol": "exact.paper.protocol",
    "exact.queues": "exact.secrecy.queues",
    "exact.rates": "exact.paper.rates",
    "exact.reals": "exact.numbers.enclosed",
    "exact.scheme": "exact.secrecy.scheme",
    "exact.secrecy.columns": "exact.secrecy.leakage.conditionals",
    "exact.secrecy.densities": "exact.secrecy.leakage.iid_arrays",
    "exact.secrecy.leakage": "exact.secrecy.leakage.listed",
    "exact.secrecy.listed": "exact.secrecy.joint_pmf.enumerated",
    "exact.secrecy.nearby": "exact.secrecy.tolerance",
    "exact.secrecy.outcomes": "exact.secrecy.joint_pmf.outcomes",
    "exact.secrecy.places": "exact.secrecy.joint_pmf.indexing",
    "exact.secrecy.prefixes": "exact.secrecy.leakage.prefixes",
    "exact.secrecy.repeats": "exact.secrecy.leakage.iid",
    "exact.secrecy.rounding": "exact.secrecy.tolerance",
    "exact.secrecy.setting": "exact.secrecy.audit",
    "exact.secrecy.sided": "exact.secrecy.joint_pmf.factored",
    "exact.secrecy.strips": "exact.secrecy.leakage.vectorised",
    "exact.secrecy.summed": "exact.secrecy.joint_pmf.independent",
    "exact.sizes": "exact.paper.sizes",
    "exact.stations": "exact.exchange.stations",
    "exact.superposition": "exact.secrecy.superposition",
    "exact.timing": "exact.paper.timing",
    "floatsim.codes": "floatsim.link.codes",
    "floatsim.detection": "floatsim.link.detection",
    "floatsim.leak": "floatsim.leak.simulation",
    "floatsim.link": "floatsim.link.channel",
    "floatsim.link_information": "floatsim.link.information",
    "floatsim.link_sweep": "floatsim.link.simulation",
    "floatsim.mimo": "floatsim.mimo.simulation",
    "floatsim.mimo_checks": "floatsim.mimo.checks",
    "floatsim.noisy_leak": "floatsim.leak.estimators",
    "floatsim.outline": "floatsim.leak.binned_posterior",
    "floatsim.precoders": "floatsim.mimo.precoders",
    "floatsim.reception": "floatsim.leak.noiseless_sums",
    "floatsim.waterfilling": "floatsim.mimo.waterfilling",
    "pncsec.claim_latex": "pncsec.render.claim_latex",
    "pncsec.claim_text": "pncsec.render.claim_text",
    "pncsec.cluster": "pncsec.parallel.cluster",
    "pncsec.entropy_text": "pncsec.render.entropy_text",
    "pncsec.exchange": "pncsec.exchange.transfer",
    "pncsec.exchange.envelope": "exact.exchange.envelope",
    "pncsec.exchange.stations": "exact.exchange.stations",
    "pncsec.executors": "pncsec.parallel.executors",
    "pncsec.files.cells": "pncsec.files.text.cells",
    "pncsec.files.columns": "pncsec.files.tables.columns",
    "pncsec.files.delimited": "pncsec.files.text.delimited",
    "pncsec.files.joints": "pncsec.files.tables.reader",
    "pncsec.files.labels": "pncsec.files.tables.labels",
    "pncsec.files.masses": "pncsec.files.tables.masses",
    "pncsec.files.matrices": "pncsec.files.tables.matrices",
    "pncsec.files.schemes": "pncsec.files.schemes.rows",
    "pncsec.files.schemes_layout": "pncsec.files.schemes.layout",
    "pncsec.files.schemes_rounding": "pncsec.files.schemes.rounding",
    "pncsec.files.sheet": "pncsec.files.text.sheet",
    "pncsec.files.text": "pncsec.files.text.decoding",
    "pncsec.files.totals": "pncsec.files.tables.totals",
    "pncsec.files.weighting": "pncsec.files.tables.weighting",
    "pncsec.files.workbook": "pncsec.files.text.workbook",
    "pncsec.notebook": "pncsec.render.notebook",
    "pncsec.output": "pncsec.render.output",
    "pncsec.pool": "pncsec.parallel.pool",
    "pncsec.progress": "pncsec.parallel.progress",
    "pncsec.search_text": "pncsec.render.search_text",
    "pncsec.spool": "pncsec.render.spool",
    "pncsec.tables": "pncsec.render.tables",
    "pncsec.words": "pncsec.render.audit_text",
    "proofs.claims.bounds": "proofs.claims.paper.bounds",
    "proofs.claims.encoders": "proofs.claims.paper.encoders",
    "proofs.claims.leak_limit": "proofs.claims.paper.leak_limit",
    "proofs.claims.leaks": "proofs.claims.paper.leaks",
    "proofs.claims.precoders": "proofs.claims.paper.precoders",
    "proofs.claims.rates": "proofs.claims.paper.rates",
    "proofs.claims.secrecy": "proofs.claims.paper.secrecy",
    "proofs.claims.timing": "proofs.claims.paper.timing",
    "proofs.kernel": "proofs.kernel.rules",
    "proofs.lemmas.bounds": "proofs.lemmas.paper.bounds",
    "proofs.lemmas.chained": "proofs.lemmas.chained.secrecy",
    "proofs.lemmas.chained_algebra": "proofs.lemmas.chained.algebra",
    "proofs.lemmas.chained_blocks": "proofs.lemmas.chained.blocks",
    "proofs.lemmas.chained_parts": "proofs.lemmas.chained.parts",
    "proofs.lemmas.fibres": "proofs.lemmas.paper.fibres",
    "proofs.lemmas.gaps": "proofs.lemmas.paper.gaps",
    "proofs.lemmas.labels": "proofs.lemmas.paper.labels",
    "proofs.lemmas.leak_bound": "proofs.lemmas.paper.leak_bound",
    "proofs.lemmas.leaks": "proofs.lemmas.paper.leaks",
    "proofs.lemmas.levels": "proofs.lemmas.paper.levels",
    "proofs.lemmas.posteriors": "proofs.lemmas.paper.posteriors",
    "proofs.lemmas.rates": "proofs.lemmas.paper.rates",
    "proofs.lemmas.residues": "proofs.lemmas.paper.residues",
    "proofs.smtlib": "proofs.kernel.smtlib",
    "proofs.solvers": "proofs.kernel.solvers",
    "proofs.symbolic": "proofs.kernel.symbolic",
    "proofs.terms": "proofs.kernel.terms",
    "proofs.trusted": "proofs.kernel.trusted",
    "proofs.worker": "proofs.kernel.worker",
    "properties.conjecture": "properties.sizes.conjecture",
    "properties.entropies.counterexamples": "properties.entropies.witness.counterexamples",
    "properties.entropies.families": "properties.entropies.witness.families",
    "properties.entropies.program": "properties.entropies.proof.program",
    "properties.entropies.proving": "properties.entropies.proof.proving",
    "properties.entropies.reduction": "properties.entropies.proof.reduction",
    "properties.entropies.symmetry": "properties.entropies.proof.symmetry",
    "properties.evaluation": "properties.sizes.evaluation",
}


def forwarded(module: str, name: str) -> Any:
    """The `__getattr__` of an old module, or of the package that has taken its name."""
    if name.startswith("__") or find_spec(f"{module}.{name}"):  # its own files come first
        raise AttributeError(name)
    return getattr(import_module(MOVED[module]), name)


class _Forwarder:
    """Comes first in the import system, or a file of a moved package would be loaded twice."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name not in MOVED or MOVED[name].startswith(f"{name}."):
            return None  # a module that became a package forwards by its own `__getattr__`
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.insert(0, _Forwarder())
