"""Give one spelling to a name or label that was typed in several ways."""

import pyarrow as pa
import pyarrow.compute as pc

from data.text import count


def respell_labels(header: str, cells: pa.Array, warnings: list[str]) -> pa.Array:
    """Merge the labels of a column that differ only in case or a final full stop.

    ``Slow``, ``SLOW`` and ``slow.`` become whichever is commonest, or else came first.
    """
    if not pc.any(pc.match_substring_regex(cells, r"\pL")).as_py():
        return cells
    spellings, counts = cells.value_counts().flatten()
    spellings = spellings.take(pc.array_sort_indices(counts, "descending"))
    keys = pc.utf8_lower(pc.utf8_normalize(spellings, "NFKC"))
    keys = pc.replace_substring_regex(keys, r"(\pL)\.$", r"\1")
    usual = spellings.take(pc.index_in(keys, keys))
    changed = pc.not_equal(usual, spellings)
    if not pc.any(changed).as_py():
        return cells
    old, new = (texts.filter(changed)[0].as_py()[:40] for texts in (spellings, usual))
    others = pc.sum(changed).as_py() - 1
    warnings.append(
        f"In “{header}”, “{old}” was taken as “{new}”"
        + (f", and {count(others, 'more spelling')} likewise." if others else ".")
    )
    return usual.take(pc.index_in(cells, spellings))
