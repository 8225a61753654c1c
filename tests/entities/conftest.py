import pytest

import hmmtag


@pytest.fixture(scope="session")
def plain():
    """A model that finds no entities, so that all of them come from its rules."""
    return hmmtag.train([[("a", "X"), ("b", "Y")]])


@pytest.fixture
def found(plain):
    def found(text, rules, **options):
        entities = plain.with_options(rules=rules, **options).annotate(text).entities
        return [(entity.text, entity.type) for entity in entities]

    return found
