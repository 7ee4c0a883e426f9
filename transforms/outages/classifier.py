"""Lane's facts for a column of texts, with the words that decided them."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.schemas.terms import LANE_TABLE
from wearline.transforms.outages.grammar import NarrativeReading, read_shape
from wearline.transforms.text.scanner import Scan, Scanner
from wearline.transforms.text.vocabulary import FIELD_BREAK

FACTS = pa.schema(
    [
        ("indicated", pa.bool_()),
        # Whether an indication, if there was one, was right.
        ("indication_correct", pa.bool_()),
        ("repaired", pa.bool_()),
        ("is_request", pa.bool_()),
        ("is_instrument", pa.bool_()),
        ("evidence", pa.string()),
    ]
)

_MODES: dict[tuple[bool | None, ...], str] = {facts: mode for mode, facts in LANE_TABLE.items()}
_CHUNK_BYTES = 2_000_000
# Arrow and NumPy free the interpreter for about half of the work.
_THREADS = 2
_MOST_EVIDENCE_CHARACTERS = 200


def read_texts(descriptions: pa.Array, resolutions: pa.Array, scanner: Scanner) -> pa.Table:
    """One row of `FACTS` for each description and its resolution. Either may be null."""
    fields = [pc.fill_null(field.cast(pa.string()), "") for field in (descriptions, resolutions)]
    texts = pc.binary_join_element_wise(*fields, f" {FIELD_BREAK} ")
    texts = pc.replace_substring(texts, "\n", " . ")

    chunk_of = np.cumsum(pc.binary_length(texts).to_numpy(), dtype=np.int64) // _CHUNK_BYTES
    edges = [*np.unique(chunk_of, return_index=True)[1].tolist(), len(texts)]
    chunks = (texts[start:end] for start, end in pairwise(edges))
    with ThreadPoolExecutor(_THREADS) as threads:
        batches = list(threads.map(lambda chunk: _read_chunk(scanner.scan(chunk)), chunks))
    return pa.Table.from_batches(batches, FACTS)


def mode_of(indicated: bool | None, correct: bool | None, repaired: bool | None) -> str:
    """Lane's mode for three facts, or `unknown` where one that matters is missing."""
    return _MODES.get((indicated, correct if indicated else None, repaired), "unknown")


def _read_chunk(scan: Scan) -> pa.RecordBatch:
    # Texts that differ only in words that are not cues have one shape, which is read once.
    shapes = scan.shapes.dictionary_encode()
    readings = [read_shape(shape) for shape in shapes.dictionary.to_pylist()]
    facts = [
        pa.array([getattr(reading, name) for reading in readings], pa.bool_()).take(shapes.indices)
        for name in FACTS.names[:-1]
    ]
    return pa.record_batch([*facts, _quote(scan, readings, shapes.indices)], FACTS)


def _quote(scan: Scan, readings: list[NarrativeReading], reading_of: pa.Array) -> pa.Array:
    """The words of each text's evidence, as they were written."""
    spans = pa.array(
        [[edge for span in reading.evidence for edge in span] for reading in readings],
        pa.list_(pa.int32()),
    ).take(reading_of)
    edges = spans.flatten().to_numpy() + scan.first_cue[pc.list_parent_indices(spans).to_numpy()]
    first = scan.written_from[edges[0::2]]
    counts = scan.written_to[edges[1::2] - 1] - first + 1

    offsets = np.concatenate([[0], np.cumsum(counts)])
    words = scan.written.take(np.repeat(first - offsets[:-1], counts) + np.arange(offsets[-1]))
    quotes = pc.binary_join(pa.ListArray.from_arrays(offsets.astype(np.int32), words), " ")
    quotes = pc.utf8_trim(
        pc.replace_substring(quotes, f" {FIELD_BREAK}", ""), f" .,;:{FIELD_BREAK}"
    )

    by_text = pa.ListArray.from_arrays(pc.divide(spans.offsets, pa.scalar(2, pa.int32())), quotes)
    joined = pc.utf8_slice_codeunits(pc.binary_join(by_text, "; "), 0, _MOST_EVIDENCE_CHARACTERS)
    return pc.if_else(pc.equal(joined, ""), None, joined)
