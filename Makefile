PYTHON ?= python3
VENV ?= .venv
CORPORA ?= corpora
INSTALL = yes
FUZZ_SECONDS = 600
MODELS = models
RESULTS = results
BUNDLED = hmmtag/bundled
BUNDLED_BYTES = 20000000
PAGE = docs/guide.md docs/results.md docs/speed.md docs/model-card.md docs/documents.md
CORPORA_URL = https://raw.githubusercontent.com

BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4
COMPILED := $(shell find hmmtag -name '*.pyx' -o -name '*.pxd')
# The marks of what is installed in the environment: $(call installed,built dev)
installed = $(if $(filter no,$(INSTALL)),,$(1:%=$(VENV)/.%))

.PHONY: help demo test test-deep deep quick fuzz build bench bundled silver corpora
.DELETE_ON_ERROR:
.NOTPARALLEL:

define HELP
make demo          Tag two sentences, then train and evaluate on a small sample
make test          Lint, check types and run the tests
make test-deep     Install the extra deep (torch and transformers), and run its tests
make quick         Run only the quick tests, in under a minute
make fuzz          Feed each parser mutated files for ten minutes, under AddressSanitizer
make build         Compile hmmtag and install it in $(VENV)
make bench         Time hmmtag beside other taggers
make bundled       Rebuild the English clusters and models that ship in the package
make silver        Have a neural model mark entities in open text, for en-ner
make corpora       Download the open corpora into CORPORA
make experiments   Run each of these that has its data:
     toy           The textbook examples; needs no data
     islands       Baum-Welch on simulated DNA; needs no data
     accuracy      Every kind, with and without clusters, and its calibration
     clusters      What clusters from more or less text give a CRF
     card          The bundled models, by domain and letter case
     confidence    Entity precision and recall at thresholds on confidence
     redaction     The names that --to redacted leaves in web text
     pos           Each kind on known, unknown, rare and common words
     smoothing     Add-k smoothing of a small bigram model
     curve         Accuracy against training size
     ner           Entities in CoNLL-2003
     adapting      en-ner updated with a few sentences, beside a new CRF
     evidence      Chunks with a feature column, and brands with word vectors
     context       What the other mentions of a name in its document add
     dates         Dates and money, as --rules en finds them in the news
     decoders      Greedy, beam, Viterbi and posterior decoding
     em            Baum-Welch, with and without tagged data
     dictionary    Baum-Welch with a dictionary that lacks the rare readings
     lm            HMMs against word models, as language models
     ptb           The standard split of the full Penn Treebank
make deep          Train and score deep models, which takes an hour or more
make results-page  Copy the saved tables, those of bench too, into the docs
make clean         Delete trained models and saved results

CORPORA=DIR        The corpora, laid out as docs/results.md says (now: $(CORPORA))
CONLL2003=DIR      Your copy of CoNLL-2003
PTB=DIR            Your copy of the Penn Treebank
MODELS=DIR         Where models go (now: $(MODELS))
RESULTS=DIR        Where tables and pictures go (now: $(RESULTS))
SECTIONS=NAMES     For bench: only these sections (see docs/speed.md)
ONLY=NAMES         For bundled: only these of en-clusters, en-upos, en-xpos and en-ner
                   For deep: only these parts (see docs/results.md)
VENV=DIR           The virtual environment (now: $(VENV))
INSTALL=no         Use that environment as it is, and install nothing
endef

help:
	@$(info $(HELP)):

demo: $(call installed,built)
	echo "Janet will back the bill." | $(BIN)/hmmtag tag
	echo "Ada Byron flew from London to Oslo." | $(BIN)/hmmtag tag -m en-ner
	@printf '\n%s\n%s\n\n' "The sample corpora are tiny and model-labelled." \
		"They show the commands, and their scores say little about the tagger."
	@mkdir -p $(MODELS)/demo
	$(BIN)/hmmtag train corpora/sample/pos-train.txt -o $(MODELS)/demo/pos.npz
	$(BIN)/hmmtag eval corpora/sample/pos-test.txt -m $(MODELS)/demo/pos.npz
	$(BIN)/hmmtag train corpora/sample/ner-train.conll -o $(MODELS)/demo/ner.npz
	$(BIN)/hmmtag eval corpora/sample/ner-test.conll -m $(MODELS)/demo/ner.npz

test: $(call installed,dev built)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(PYTEST)

test-deep: $(call installed,dev built deep)
	$(BIN)/python -c "import torch, transformers"
	$(BIN)/pytest tests/model/deep tests/model/storage/test_saved_models.py

quick: $(call installed,dev built)
	$(PYTEST) -m "not slow"

fuzz: $(call installed,dev built)
	$(BIN)/python -m fuzz --seconds $(FUZZ_SECONDS)

build: $(call installed,built)

bench: $(call installed,bench built plot)
	@$(SETTINGS) $(BIN)/python -m benchmarks $(SECTIONS)

bundled: $(call installed,built)
	@$(RUN).bundled "$(BUNDLED)" $(BUNDLED_BYTES) $(ONLY)

silver: $(call installed,silver built)
	@$(SETTINGS) $(BIN)/python -m experiments.silver $(if $(CHECK),--check $(CHECK))

deep: $(call installed,built deep)
	@mkdir -p $(RESULTS)
	@$(SETTINGS) $(BIN)/python -m experiments.deep $(ONLY) > $(RESULTS)/deep.md.part
	@mv $(RESULTS)/deep.md.part $(RESULTS)/deep.md && cat $(RESULTS)/deep.md

corpora:
	@$(SETTINGS) $(PYTHON) -m experiments.download "$(CORPORA_URL)"

include experiments/rules.mk

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
	$(PIP) "pip>=25.1"

$(VENV)/.built: pyproject.toml setup.py $(COMPILED) | $(BIN)/python
	$(PIP) --editable .
	touch $@

$(VENV)/.dev $(VENV)/.bench $(VENV)/.silver: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(PIP) --group $*
	touch $@

$(VENV)/.plot: | $(BIN)/python
	$(PIP) matplotlib
	touch $@

# `pip install ".[deep]"` would compile hmmtag again, so this installs only what the extra lists.
LIST_EXTRA = import sys, tomllib; project = tomllib.load(sys.stdin.buffer)["project"]; \
	print(*project["optional-dependencies"]["deep"], sep="\n")
$(VENV)/.deep: pyproject.toml | $(BIN)/python
	$(BIN)/python -c '$(LIST_EXTRA)' < $< > $@.txt
	$(PIP) --requirement $@.txt
	touch $@
