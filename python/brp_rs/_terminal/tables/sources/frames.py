"""Gets the rows of a data frame: pandas, polars, Arrow, or any other that narwhals knows."""

import sys
from collections.abc import Iterator
from typing import Any

from ...._errors import InvalidInstance
from ..cells import Row


def rows(frame: Any) -> Iterator[Row]:
    import narwhals  # Slow to import, and most calls have no frame.

    if narwhals.dependencies.is_pandas_dataframe(frame):
        return _pandas_rows(frame)
    if (arrow := sys.modules.get("pyarrow")) and isinstance(frame, arrow.RecordBatch):
        frame = arrow.Table.from_batches([frame])
    try:
        wrapped = narwhals.from_native(frame)
        table = wrapped.collect() if isinstance(wrapped, narwhals.LazyFrame) else wrapped
        if narwhals.dependencies.is_pandas_dataframe(table.to_native()):
            return _pandas_rows(table.to_native())
        body = [Row(f"row {number}", cells) for number, cells in enumerate(table.iter_rows())]
    except (TypeError, ValueError, AttributeError, NotImplementedError) as error:
        cause = " ".join(str(error).split())[:200]
        raise InvalidInstance(f"this {type(frame).__name__} cannot be read: {cause}") from None
    return iter([Row("the header", list(table.columns)), *body])


def _pandas_rows(frame: Any) -> Iterator[Row]:
    """Only pandas has an index, which may hold columns, and labels that repeat or are not text."""
    names = frame.index.names
    levels = [at for at, name in enumerate(names) if name is not None and name not in frame.columns]
    if levels:
        frame = frame.reset_index(levels, allow_duplicates=True)
    yield Row("the header", list(frame.columns))
    cells = frame.astype(object).where(frame.notna(), None)
    for label, *values in cells.itertuples(name=None):
        yield Row(f"row {label}", values)
