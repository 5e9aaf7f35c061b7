"""The Coq models of the chained scheme are the code, and their proofs need each pad."""

import numpy as np
import pytest

from exact.chained.protected import ProtectedFrames
from exact.chained.tables import ListedFibres
from proofs.coq import agreement, compiler, project

pytestmark = pytest.mark.coq


def failed(name, folder, change=("", "")):
    sources = project.Project(["chained_noisy"], []).sources
    assert change[0] in sources["Spec"]
    sources["Spec"] = sources["Spec"].replace(*change)
    needed = {n: sources[n] for n in compiler.with_imports(sources, [name])}
    return list(compiler.compile_all(needed, folder, lambda *_: None))


def test_another_order_on_a_listed_fibre_is_noticed(monkeypatch, tmp_path):
    position = ListedFibres.position
    monkeypatch.setattr(agreement, "_PROTECTED", [])
    monkeypatch.setattr(
        ListedFibres, "position", lambda f, a, b: f.size(f.sum(a, b)) - 1 - position(f, a, b)
    )
    assert failed("ChainedAgrees", tmp_path) == ["ChainedAgrees"]


def test_parity_sent_in_the_clear_is_noticed(monkeypatch, tmp_path):
    pad = ProtectedFrames.pad

    def clear(*arguments):
        whole = pad(*arguments)
        return whole._replace(parity=np.zeros_like(whole.parity))

    monkeypatch.setattr(agreement, "_CHAINED", [])
    assert failed("ChainedAgrees", tmp_path) == []
    monkeypatch.setattr(ProtectedFrames, "pad", clear)
    assert failed("ChainedAgrees", tmp_path) == ["ChainedAgrees"]


def test_a_model_that_uses_one_pad_twice_has_no_proof(tmp_path):
    twice = ("own u (key, skipn (size Alice) key)", "own u (key, key)")
    assert failed("NoisyFrame", tmp_path, twice) == ["NoisyFrame"]
