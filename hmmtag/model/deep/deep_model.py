"""`deep`: an encoder's scores at each word, and a weight for each pair of tags.

This module imports torch only when a model is trained or read, so that its lack is a clear error.
"""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from importlib import import_module
from math import inf
from os import PathLike, fspath
from os.path import expanduser
from typing import TYPE_CHECKING, Any

import numpy as np

from hmmtag.archive import Archive
from hmmtag.errors import ModelError, OptionError, warn
from hmmtag.inference.lattice import Candidates, Lattice, Transitions
from hmmtag.model.base import Lexicon, Model, Training
from hmmtag.model.counts import places_in
from hmmtag.model.deep.labels import completed, labelling_of, with_every_prefix, with_stray_insides
from hmmtag.model.kinds import DEFAULT_ENCODER, DEVICES
from hmmtag.model.model_settings import Settings, legal_pairs, with_defaults
from hmmtag.model.training_corpus import Corpus, describe_corpus, read_corpus
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import Array, FloatArray
from hmmtag.support.validation import check_choice, check_count
from hmmtag.text.text import Text

if TYPE_CHECKING:
    from hmmtag.model.deep.encoder import Encoder

MULTILINGUAL_ENCODER = "FacebookAI/xlm-roberta-base"
MOST_CANDIDATES = 64  # With more tags, a token's candidates are those that score highest.


@dataclass(frozen=True, kw_only=True)
class DeepSettings(Settings):
    encoder: str
    epochs: int | None  # None until the size of the corpus has decided it
    seed: int
    device: str  # on which it was trained


class DeepModel(Model):
    settings: DeepSettings
    is_conditional = True
    packed_arrays = ("encoder.",)

    def __init__(
        self,
        settings: DeepSettings,
        tags: list[str],
        vocabulary: Vocabulary,
        encoder: "Encoder",
        steps: FloatArray,
        *,
        opens_with_inside: bool = False,  # for a ready-made classifier: see `with_stray_insides`
    ) -> None:
        from hmmtag.model.deep.token_scores import TokenScorer

        self.settings = settings
        self.tags = tags
        self.vocabulary = vocabulary
        self.state_tags = np.arange(len(tags), dtype=np.int32)
        self.encoder = encoder
        self.steps = steps.astype(np.float32)  # [tag before, tag], with the boundary last
        allowed = np.where(legal_pairs(settings, tags), self.steps, -inf)
        self.transitions = Transitions.first_order(allowed[None])
        self._scorer = TokenScorer(encoder)
        self._opens_with_inside = opens_with_inside
        self._sees_neighbours = False
        # Entities keep every tag, since the likeliest ones alone may make no legal sequence.
        self._most_candidates = len(tags) if settings.scheme else MOST_CANDIDATES

    def lattice(self, text: Text, lexicon: Lexicon | None = None) -> Lattice:
        scores = self._scorer.scores(text, sees_neighbours=self._sees_neighbours).astype(np.float64)
        if self._opens_with_inside:
            scores = with_stray_insides(scores, self.tags, text.words.bounds)
        if lexicon:
            words = text.words.normalized()
            is_allowed = np.ones((len(words.types), len(self.tags)), bool)
            for number, word in enumerate(words.types):
                if word in lexicon:
                    is_allowed[number] = np.isin(self.state_tags, lexicon[word])
            scores[~is_allowed[words.ids]] = -inf
        if len(self.tags) > self._most_candidates:
            unlikely = np.argpartition(-scores, self._most_candidates)[:, self._most_candidates :]
            np.put_along_axis(scores, unlikely, -inf, axis=1)
        tokens = np.arange(len(scores), dtype=np.int32)
        return Lattice(Candidates.from_dense(scores), tokens, text.words.bounds)

    def with_every_tag(self) -> Model:
        if len(self.tags) <= self._most_candidates:
            return self
        model = copy(self)
        model._most_candidates = len(self.tags)  # noqa: SLF001
        return model

    def with_neighbours(self) -> Model:
        model = copy(self)
        model._sees_neighbours = True  # noqa: SLF001
        return model

    def with_bits(self, bits: int) -> Model:
        """Return the same model, multiplying in 8 or 32 bits whatever the processor is."""
        from hmmtag.model.deep.token_scores import TokenScorer

        model = copy(self)
        model._scorer = TokenScorer(self.encoder, bits)  # noqa: SLF001
        return model

    def updated(self, data: Training, given: Mapping[str, Any]) -> Model:
        from hmmtag.model.adapting import NEW_TAG_PENALTY, adaptation_to
        from hmmtag.model.deep.fine_tuning import seeded

        if "encoder" in given:
            hint = "leave out --encoder, or train a new model without --update."
            raise OptionError("an update keeps the model's encoder", hint)
        # The device and the number of passes suited the old machine and the old corpus.
        given = {"device": "cpu", "epochs": None, **given}
        corpus, settings, vocabulary, origins = adaptation_to(data, self, given)
        tags = list(corpus.tags.types)
        if settings.scheme:
            tags, origins = completed(tags, origins)
        penalties = [0.0 if tag in self.tags else NEW_TAG_PENALTY for tag in tags]
        encoder = self.encoder.with_tags(tags, origins, penalties)
        with_boundary = np.append(origins, len(self.tags))
        steps = self.steps[np.ix_(with_boundary, with_boundary)]
        start = DeepModel(settings, tags, vocabulary, encoder, steps)
        with seeded(settings.seed, settings.device):
            return _fitted(start, corpus, data.judge)

    def arrays(self) -> dict[str, Array]:
        from hmmtag.model.deep.encoder_arrays import encoder_arrays

        arrays = encoder_arrays(self.encoder) | {"steps": self.steps}
        if self._opens_with_inside:
            arrays["opens_with_inside"] = np.array(1, np.int64)
        return arrays

    def describe(self) -> dict[str, Any]:
        network = self.encoder.network
        pieces = network.get_input_embeddings().num_embeddings
        weights = network.num_parameters() + self.steps.size
        return {"sizes": {"pieces": pieces, "window": self.encoder.window, "weights": weights}}

    def describe_word(self, spelling: str, number: int) -> dict[str, Any]:
        from hmmtag.model.trellis import tags_alone

        pieces = self.encoder.cutter.names(spelling)
        return {"tags": tags_alone(self, spelling, source="encoder"), "pieces": pieces}


def require_extra() -> None:
    for package in ("torch", "transformers"):
        try:
            import_module(package)
        except ImportError as error:
            message = f"a deep model needs torch and transformers: {error}"
            raise ModelError(message, "install them: pip install torch transformers") from None


def make_settings(kind: str, given: Mapping[str, Any]) -> DeepSettings:
    defaults = {"encoder": DEFAULT_ENCODER, "epochs": None, "seed": 0, "device": "cpu"}
    options = with_defaults(kind, given, defaults)
    encoder, epochs = options["encoder"], options["epochs"]
    if not isinstance(encoder, str | PathLike) or not fspath(encoder):
        hint = "give the name of a Hugging Face model, or a folder."
        raise OptionError(f"the encoder cannot be {encoder!r}", hint)
    check_choice("device", options["device"], DEVICES)
    return DeepSettings(
        kind=kind,
        encoder=fspath(encoder),
        epochs=None if epochs is None else check_count("epochs", epochs, 1),
        seed=check_count("seed", options["seed"], 0),
        device=options["device"],
    )


def train(data: Training, settings: DeepSettings) -> Model:
    if data.clusters is not None:
        raise OptionError("a deep model has no use for clusters", "leave out --clusters.")
    require_extra()
    from hmmtag.model.deep.fine_tuning import seeded
    from hmmtag.model.deep.pretrained import open_encoder

    corpus = read_corpus(data.corpus, settings, word_pairs=False)
    settings, vocabulary = describe_corpus(corpus.counts, settings, corpus.scheme)
    tags = list(corpus.tags.types)
    if settings.scheme:
        tags = sorted(with_every_prefix(tags))
    with seeded(settings.seed, settings.device):
        encoder = open_encoder(settings.encoder, tags)
        if encoder.cutter.is_far_from_english(corpus.words):
            warn(
                f"{settings.encoder} was made for English, and cuts this corpus into far more "
                f"pieces; for another language, try --encoder {MULTILINGUAL_ENCODER}"
            )
        steps = np.zeros((len(tags) + 1, len(tags) + 1))
        return _fitted(DeepModel(settings, tags, vocabulary, encoder, steps), corpus, data.judge)


def _fitted(start: DeepModel, corpus: Corpus, judge: Callable[[Model], float] | None) -> Model:
    """Use up `start`. Return the model of the last pass, or of the pass that is judged best."""
    from hmmtag.model.deep.fine_tuning import default_epochs, fine_tune

    usual = default_epochs(len(corpus.tags.ids), entities=bool(start.settings.scheme))
    epochs = start.settings.epochs or usual
    settings = replace(start.settings, epochs=epochs)
    passes = fine_tune(
        start.encoder,
        start.steps,
        legal_pairs(settings, start.tags),
        corpus.text,
        places_in(start.tags, corpus.tags.types)[corpus.tags.ids],
        epochs=epochs,
        seed=settings.seed,
        device=settings.device,
    )
    best, best_score = start, -inf
    for number, steps in enumerate(passes, 1):
        if judge is None and number < epochs:
            continue
        model = DeepModel(settings, start.tags, start.vocabulary, start.encoder.as_saved(), steps)
        score = 0.0 if judge is None else judge(model)
        if score >= best_score:
            best, best_score = model, score
    return best


def read(
    archive: Archive, settings: DeepSettings, tags: list[str], vocabulary: Vocabulary
) -> Model:
    steps = archive.numbers("steps", "f4", -1000, 1000, len(tags) + 1, len(tags) + 1)
    opens = "opens_with_inside" in archive
    archive.require(not opens or with_every_prefix(tags) == tags, "tags", "lacks an entity tag")
    require_extra()
    from hmmtag.model.deep.encoder_arrays import read_encoder

    encoder = read_encoder(archive, len(tags))
    return DeepModel(settings, tags, vocabulary, encoder, steps, opens_with_inside=opens)


def open_ready_made(name: str) -> Model:
    """Open someone's token classifier as a deep model whose legal steps all weigh the same."""
    if not name:
        raise ModelError("hf: needs a name or a folder after it", "try hf:dslim/bert-base-NER.")
    require_extra()
    from hmmtag.model.deep.pretrained import open_classifier

    encoder = open_classifier(expanduser(name))
    labels = encoder.network.config.id2label
    labelling = labelling_of([labels[number] for number in sorted(labels)])
    tags = labelling.tags
    settings = make_settings("deep", {"encoder": name})
    return DeepModel(
        replace(settings, scheme="iob2" if labelling.marks_entities else None),
        tags,
        Vocabulary(["<unk>"], np.zeros(1)),  # Nothing tells which words it was trained on.
        encoder.with_tags(tags, labelling.origins, labelling.penalties),
        np.zeros((len(tags) + 1, len(tags) + 1)),
        opens_with_inside=labelling.marks_entities and not labelling.marks_ends,
    )
