"""SQL models read downward only, and the runner sees all that they read."""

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
