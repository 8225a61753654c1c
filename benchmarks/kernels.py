"""Viterbi and Baum-Welch on integers, beside hmmlearn with the same matrices."""

import logging
from pathlib import Path

import numpy as np
from hmmlearn.hmm import CategoricalHMM

import hmmtag
from benchmarks import inputs
from benchmarks.timing import Cost, as_fast, median_calls, one_core
from experiments.output import print_table
from hmmtag.inference import decode
from hmmtag.inference.lattice import Candidates, Lattice, Transitions
from hmmtag.model.hmm.em.baum_welch import Parameters, iterate
from hmmtag.tagger import model_of
from hmmtag.text.tokens import Tokens

RUNS = 3
logging.getLogger("hmmlearn").setLevel(logging.ERROR)  # It warns of so many parameters.


def _peer(matrix: np.ndarray, emissions: np.ndarray, implementation: str) -> CategoricalHMM:
    """`matrix` has a last row for the start, and `emissions` is symbols × states."""
    n_symbols, n_states = emissions.shape
    peer = CategoricalHMM(
        n_states, n_features=n_symbols, n_iter=1, init_params="", implementation=implementation
    )
    peer.startprob_, peer.transmat_ = matrix[-1, :-1].copy(), matrix[:-1, :-1].copy()
    peer.emissionprob_ = emissions.T.copy()
    return peer


def viterbi(train: Path, column: str, text: Tokens) -> tuple[Cost, Cost]:
    """Return our times and hmmlearn's, for a bigram model without a stop state."""
    tagger = hmmtag.train(hmmtag.read(train, column=column), kind="bigram", boundary="none")
    model = model_of(tagger).hmm("be timed")
    size = len(model.vocabulary.words)
    scores = np.vstack([model.emissions.dense(np.arange(size)), model.emissions.unknown])
    ids = (model.vocabulary.find(text.types) % (size + 1)).astype(np.int32)[text.ids]
    peer = _peer(np.exp(model.transitions.rows), np.exp(scores), "log")
    found = {}

    def ours() -> None:
        lattice = Lattice(Candidates.from_dense(scores), ids, text.bounds)
        found["ours"] = decode.viterbi(model.transitions, lattice).log_probs.sum()

    def theirs() -> None:
        found["theirs"] = peer.decode(ids[:, None], np.diff(text.bounds))[0]

    first, second = median_calls([ours, theirs], RUNS)
    np.testing.assert_allclose(found["ours"], found["theirs"], rtol=1e-9)
    return first, second


def em_iteration(n_states: int, text: Tokens) -> tuple[Cost, Cost]:
    """Return our times and hmmlearn's for an E-step and an M-step, every word a symbol."""
    rng = np.random.default_rng(0)
    matrix = np.ones((n_states + 1, n_states + 1))
    matrix[:, :-1] = rng.dirichlet(np.ones(n_states), n_states + 1)
    emissions = rng.dirichlet(np.ones(len(text.types)), n_states).T
    peer = _peer(matrix, emissions, "scaling")
    start = Parameters(
        Transitions.first_order(np.log(matrix)[None]), Candidates.from_dense(np.log(emissions))
    )
    rounds = iterate(start, text, 0, has_stop=False)
    next(rounds)  # Each later round is an M-step and an E-step.
    first, second = median_calls(
        [lambda: next(rounds), lambda: peer.fit(text.ids[:, None], np.diff(text.bounds))], RUNS
    )
    peer.fit(text.ids[:, None], np.diff(text.bounds))
    theirs = peer.score(text.ids[:, None], np.diff(text.bounds))
    np.testing.assert_allclose(next(rounds).expected.log_likelihood, theirs, rtol=1e-7)
    return first, second


def beside_hmmlearn() -> None:
    inputs.write_ewt()
    inputs.write_brown()
    train = inputs.CORPORA / "ewt" / "train.conllu"
    brown = Tokens.from_lines(Path("brown.tokens").read_text("utf-8"))
    ewt = Tokens.from_lines(Path("train.tokens").read_text("utf-8"))
    with one_core():
        times = {
            "Viterbi on Brown, with UPOS tags": viterbi(train, "upos", brown),
            "Viterbi on Brown, with XPOS tags": viterbi(train, "xpos", brown),
            "An EM iteration on EWT, 17 states": em_iteration(17, ewt),
            "An EM iteration on EWT, 45 states": em_iteration(45, ewt),
        }
    rows = [
        [work, ours.time, theirs.time, as_fast(ours.seconds, theirs.seconds)]
        for work, (ours, theirs) in times.items()
    ]
    print_table("The kernels alone", ["Work", "hmmtag", "hmmlearn", "Ratio"], rows)
