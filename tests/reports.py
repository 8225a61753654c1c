"""Build reports from rows that are quick to write: a gold Sentence, and lists of predicted tags."""

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.sentence import in_batches
from hmmtag.evaluation import report
from hmmtag.evaluation.scorer import ModelFacts, ScoreOptions, TaggedBatch
from hmmtag.text.tokens import Tokens


def report_of(rows, *, frequency=None, induced=False, entities=None, settings=None, **options):
    def batches():
        for group in in_batches(rows, report.BATCH_TOKENS, lambda row: len(row[0].words)):
            gold, *outputs = zip(*group, strict=True)
            yield TaggedBatch(Batch.from_sentences(gold), list(map(Tokens.from_lists, outputs)))

    model = ModelFacts(frequency=frequency, entities=entities, induced=induced)
    return report.build_report(batches(), ScoreOptions(**options), model, settings or {})
