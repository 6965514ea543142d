"""Fields with a coded-value domain: the file stores codes, and a GIS shows their labels."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyogrio

from fpbrp.config import columns
from fpbrp.inventory.prepare import naming
from fpbrp.inventory.read.raw_table import RawTable
from fpbrp.util.text import fold, fold_word

# Ids must match those of other tables, and the national networks are known by their codes.
_ALWAYS_CODES = (
    *("barrier_id", "downstream_id", "project_id", "reach_id", "downstream_reach_id"),
    *("stream_order", "ftype", "divergence", "terminalfl", "streamleve", "endorheic"),
)
Labels = dict[str, dict[str, str]]  # for each field, the label of each code in use


def split_domains(table: Any) -> tuple[Any, Labels]:
    """GDAL gives such a field as an Arrow dictionary whose indices are the codes."""
    labels: Labels = {}
    for position, field in enumerate(table.schema):
        if not pa.types.is_dictionary(field.type):
            continue
        chunks, own = table.column(position).chunks, labels.setdefault(field.name.strip(), {})
        for chunk in chunks:
            for code in chunk.indices.unique().drop_null().to_pylist():
                label = chunk.dictionary[code].as_py() if 0 <= code < len(chunk.dictionary) else ""
                own[str(code)] = label or str(code)
        codes = pa.chunked_array([chunk.indices for chunk in chunks], field.type.index_type)
        table = table.set_column(position, field.name, codes)
    return table, labels


def geopackage_text_domains(path: Path, layer: str, table: Any) -> Labels:
    """GDAL gives no labels for codes stored as text. Digits among them would pass for numbers."""
    query = """
        SELECT table_name, column_name, value, constraints.description AS label
        FROM gpkg_data_columns JOIN gpkg_data_column_constraints AS constraints
        USING (constraint_name) WHERE constraint_type = 'enum'
    """
    texts = {field.name for field in table.schema if pa.types.is_string(field.type)}
    domains: Labels = {}
    with suppress(pyogrio.errors.DataLayerError):  # few files have these two tables
        for row in pyogrio.read_arrow(path, sql=query)[1].to_pylist():
            name, code = row["column_name"], str(row["value"])
            if row["table_name"] == layer and name in texts and code.isdecimal():
                domains.setdefault(name.strip(), {})[code] = row["label"] or code
    return domains


def codes_in_use(table: RawTable, domains: Labels) -> Labels:
    """A code that the domain lacks is its own label."""
    return {
        header: {code: labels.get(code) or code for code in table.cells[header].unique() if code}
        for header, labels in domains.items()
        if header in table.cells
    }


def with_labels(table: RawTable, labels: Labels) -> RawTable:
    """Each code gives way to its label, unless the config or its preset names the codes."""
    endings = [columns.split(name)[1] for name in (*table.source.columns, *table.cells)]
    names = {header: name for name, header in naming.name_columns(table, endings).items()}
    cells, labelled = table.cells.copy(), []
    for header, own in labels.items():
        codes = _codes_to_keep(table, names.get(header, header), own)
        shown = {code: code if code in codes else label for code, label in own.items()}
        cells[header] = cells[header].map(shown).fillna("").astype("str")
        words = set(map(fold_word, shown.values()))
        table.reading.synonyms[header] = {
            fold_word(word): fold_word(shown[code])
            for code, label in own.items()
            for word in (code, label)
            if fold_word(word) not in words
        }
        if any(code != text for code, text in shown.items()):
            labelled.append(header)
    if labelled:
        table.reading.form += f", with labels for the codes of {', '.join(labelled)}"
    return replace(table, cells=cells)


def _codes_to_keep(table: RawTable, name: str, labels: dict[str, str]) -> set[str]:
    source, base = table.source, columns.split(name)[0]
    if base in _ALWAYS_CODES:
        return set(labels)
    named = {*source.values.get(base, {}), *source.values.get(fold(name), {})}
    by_code = named & set(labels)
    # Only the user's words count here: WDFW's label 0 is also one of its preset's codes.
    own = [*source.own_values.get(base, []), *source.own_values.get(fold(name), [])]
    by_label = [label for label in labels.values() if fold_word(label) in map(fold_word, own)]
    kept = by_code if len(by_code) > len(by_label) else set()
    return kept | (set(source.missing) & set(labels) if columns.holds_numbers(name) else set())
