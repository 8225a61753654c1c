# corpus -> MODELS/SET/data.txt -> MODELS/SET/RECIPE.npz -> RESULTS/EXPERIMENT.md

EXPERIMENTS := toy islands accuracy clusters card confidence pos smoothing curve ner decoders em
EXPERIMENTS += dictionary lm ptb context redaction adapting dates evidence
TABLES := $(EXPERIMENTS:%=$(RESULTS)/%.md)
SETTINGS := $(foreach name,CORPORA CONLL2003 PTB MODELS RESULTS,$(name)="$($(name))")
# One BLAS thread, as in the commands: on matrices this small, more only wait for each other.
RUN := $(SETTINGS) OPENBLAS_NUM_THREADS=1 $(BIN)/python -m experiments
# A change in these may change any model.
SOURCES := $(shell find hmmtag -name '*.py' -o -name '*.npz') $(COMPILED) \
	experiments/data.py experiments/recipes.py

.PHONY: experiments $(EXPERIMENTS) results-page clean FORCE

show = echo; cat $(RESULTS)/$1.md; find $(RESULTS)/ -name '$1*.png' | sort | sed 's/^/Picture: /'

experiments: $(TABLES)
	@for name in $(EXPERIMENTS); do printf '\n== %s ==\n' $$name; $(call show,$${name}); done

# Asked for by name, an experiment fails if it has no data at all, and so no table.
$(EXPERIMENTS): %: $(RESULTS)/%.md
	@$(call show,$@); grep -q '^|' $<

$(TABLES): $(RESULTS)/%.md: experiments/%.py experiments/output.py experiments/plan.py $(SOURCES) \
		| $(call installed,built plot)
	@echo "Running $*"
	@mkdir -p $(@D) && rm -f $(@D)/$**.png
	@$(RUN).$* > $@.part || { rm -f $@.part; exit 1; }
	@mv $@.part $@

$(RESULTS)/toy.md: $(wildcard models/*.json corpora/examples/*)
$(RESULTS)/card.md: experiments/english.py
$(RESULTS)/lm.md: experiments/ngrams.py
$(RESULTS)/curve.md $(RESULTS)/em.md $(RESULTS)/smoothing.md: experiments/charts.py

# The models that each table needs, which depends on the corpora that are there.
PLANNER := $(firstword $(wildcard $(BIN)/python) $(PYTHON))
$(foreach rule,$(shell $(SETTINGS) $(PLANNER) -m experiments.plan),$(eval $(rule)))

$(MODELS)/%.npz: $(SOURCES) | $(call installed,built)
	@echo "Training $@"
	@$(RUN).recipes $(*D) $(*F)

# This is rewritten only when the set's files, or their places, have changed.
$(MODELS)/%/data.txt: FORCE | $(call installed,built)
	@$(RUN).data $*

results-page:
	@$(SETTINGS) $(PLANNER) -m experiments.page $(PAGE)

clean:
	rm -f $(MODELS)/*/*.npz $(MODELS)/*/data.txt $(TABLES) $(TABLES:.md=*.png) $(RESULTS)/bench-*.md
	rm -rf $(RESULTS)/deep $(RESULTS)/deep.md $(RESULTS)/bench-*.png
	@rmdir $(MODELS)/*/ $(RESULTS) 2> /dev/null || true
