"""SQL models read downward only, have keys, and leave wording and shared rules to others."""

import re

import duckdb

from wearline.dbt_like_sql.catalogue import LAYERS, our_models
from wearline.dbt_like_sql.references import tables_read


def test_the_runner_finds_the_inputs_that_the_sql_parser_finds():
    models = our_models()
    with duckdb.connect() as connection:
        parsed = {
            name: sorted(tables_read(connection, model.select) & models.keys())
            for name, model in models.items()
        }
    assert {name: model.reads for name, model in models.items()} == parsed


def test_no_model_reads_a_later_layer():
    models = our_models()
    assert [
        (model.name, read)
        for model in models.values()
        for read in model.reads
        if LAYERS.index(models[read].layer) > LAYERS.index(model.layer)
    ] == []


def test_each_model_has_a_key():
    """The runner tests it whenever the suite builds the model."""
    assert [name for name, model in our_models().items() if not model.key] == []


def test_no_model_holds_a_sentence():
    sentence = re.compile(r"'[A-Z][a-z]*( [^\s']+){2,}[.?]'")
    assert [name for name, model in our_models().items() if sentence.search(model.select)] == []


def test_no_model_restates_a_shared_rule():
    """The year and the MTBF are macros."""
    restated = re.compile(r"\b8760\b|operating_hours\)?(, 0\))? / nullif\((sum\()?failures\b")
    assert [name for name, model in our_models().items() if restated.search(model.select)] == []
