"""Matrices, data frames and graphs as the contents of a file, so that the command's readers and rules apply to them."""

import json
import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from webstab._errors import InputError

KINDS = "a generator's name, a path, a matrix, a data frame, a NetworkX graph, a list of (prey, predator) or a Web"


def is_of(thing: object, module: str, kind: str) -> bool:
    """Never imports the module: whoever has such an object has done that."""
    return module in sys.modules and isinstance(thing, getattr(sys.modules[module], kind))


def _is_missing(value: object) -> bool:
    if "pandas" in sys.modules and (value is sys.modules["pandas"].NA or value is sys.modules["pandas"].NaT):
        return True
    return value is None or value is np.ma.masked or (isinstance(value, float | np.floating) and math.isnan(value))


def _text(value: object) -> str:
    if _is_missing(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    # pandas makes floats of whole numbers beside a gap, and species 3.0 must stay species 3.
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def _cell(value: object) -> str:
    text = _text(value)
    return text if not text or isinstance(value, numbers.Real) else '"' + text.replace('"', '""') + '"'


def _encoded(text: str) -> bytes:
    try:
        return text.encode("utf-8-sig")
    except UnicodeEncodeError as error:
        raise InputError(f"the text {text[max(error.start - 20, 0) : error.end + 20]!a} is not valid Unicode") from None


def _csv(header: Iterable[object], rows: Iterable[Iterable[object]]) -> bytes:
    return _encoded("".join(",".join(map(_cell, row)) + "\n" for row in (header, *rows)))


def _labelled(corner: str, rows: Iterable[object], columns: Iterable[object], cells: Iterable[list[Any]]) -> bytes:
    return _csv([corner, *columns], ([name, *row] for name, row in zip(rows, cells, strict=True)))


def of_matrix(matrix: np.ndarray[Any, Any], names: Sequence[object] | None) -> bytes:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"a matrix without labels must be square, but this has the shape {matrix.shape}; "
            "give a labelled data frame, or a list of (prey, predator) tuples"
        )
    if matrix.dtype.kind == "c" or (matrix.dtype.kind == "f" and np.isinf(matrix).any()):
        raise InputError("a matrix of links cannot hold complex or infinite numbers")
    labels = range(len(matrix)) if names is None else names
    if isinstance(labels, str) or len(labels) != len(matrix):
        raise InputError(f"names must be a list with one name for each of the matrix's {len(matrix)} rows")
    return _labelled("", labels, labels, matrix.tolist())


def _with_index_as_columns(frame: Any) -> Any:
    """Leaves out the levels of the index that are columns already, as after `set_index(..., drop=False)`."""
    lacking = [level for level, name in enumerate(frame.index.names) if name is None or name not in frame.columns]
    return (frame.reset_index(lacking, allow_duplicates=True) if lacking else frame).reset_index(drop=True)


def of_frame(frame: Any) -> bytes:
    """A pandas data frame, as `to_csv` would save it. An index that only numbers the rows is left out."""
    if frame.columns.nlevels > 1:
        raise InputError("the data frame has several levels of columns; choose one, as with frame['count']")
    if frame.empty:
        raise InputError("the data frame is empty")
    rows, columns = list(frame.index), list(frame.columns)
    repeats_a_column = columns.count(frame.index.name) == 1 and list(frame[frame.index.name]) == rows
    if frame.index.nlevels > 1 or repeats_a_column:
        return of_frame(_with_index_as_columns(frame))
    cells = frame.to_numpy(dtype=object).tolist()
    has_numbered_rows = frame.index.dtype.kind in "iu" and frame.index.name is None
    headings = list(map(_text, columns))
    has_numbered_species = all(kind.kind in "biuf" for kind in frame.dtypes) and all(map(str.isdigit, headings))
    # The columns of a list are numbered too, unless it was given headings.
    may_be_list = columns == list(range(len(columns))) and set(map(_text, rows)) != set(headings)
    if has_numbered_rows and (may_be_list or not has_numbered_species):
        return _csv(["prey", "predator", *columns[2:]] if columns[:2] == [0, 1] else columns, cells)
    corner = " \\ ".join(str(name) for name in (frame.index.name, frame.columns.name) if name is not None)
    return _labelled(corner, rows, columns, cells)


def _of_species(frame: Any) -> bytes:
    """The index may hold the species' names or ids, whatever its type, so the reader gets it as columns."""
    if frame.columns.nlevels > 1 or frame.empty:
        return of_frame(frame)
    is_numbered = frame.index.nlevels == 1 and frame.index.dtype.kind in "iu"
    unnamed = [name or ("" if is_numbered else "name") for name in frame.index.names]
    return of_frame(_with_index_as_columns(frame.rename_axis(unnamed)))


def of_graph(graph: Any) -> bytes:
    """A NetworkX graph as node-link JSON."""

    def item(own: Mapping[str, object], attributes: Mapping[object, object]) -> dict[str, str]:
        # An attribute must not pass for the id of a node or the end of an edge.
        others = {f"{key}_" if str(key).lower() in own else str(key): value for key, value in attributes.items()}
        return {key: _text(value) for key, value in {**own, **others}.items()}

    # The reader would prefer a label to the id.
    nodes = [item({"id": node}, {"name": node, **attributes}) for node, attributes in graph.nodes(data=True)]
    edges = [item({"source": prey, "target": predator}, data) for prey, predator, data in graph.edges(data=True)]
    return _encoded(json.dumps({"directed": graph.is_directed(), "nodes": nodes, "edges": edges}, ensure_ascii=False))


def of_links(links: Sequence[Sequence[object]]) -> bytes:
    widths = {len(link) for link in links}
    if widths not in ({2}, {3}):
        raise InputError("each link of a list must be (prey, predator), or each (prey, predator, weight)")
    return _csv(["prey", "predator", "weight"][: max(widths)], links)


def of_table(table: Any, key: str) -> bytes:
    """A table beside the web: a data frame, a dict of columns, or masses by name."""
    if is_of(table, "pandas", "Series"):
        table = table.to_frame(table.name or "mass")
    if is_of(table, "pandas", "DataFrame"):
        if key == "species":
            return _of_species(table)
        is_labelled = table.index.nlevels == 1 and table.index.dtype.kind not in "iu"
        return of_frame(table.rename_axis(table.index.name or "name") if is_labelled else table)
    columns = list(table.values()) if isinstance(table, Mapping) else []
    if key == "species" and columns and all(isinstance(mass, numbers.Real) for mass in columns):
        return _csv(["name", "mass"], table.items())
    if not columns or any(np.ndim(column) != 1 for column in columns) or len(set(map(len, columns))) > 1:
        raise InputError(f"{key} must be a path, a data frame, or a dict of equally long columns")
    return _csv(table, zip(*columns, strict=True))


def _are_links(rows: Sequence[Sequence[object]]) -> bool:
    """As against the rows of a matrix."""
    if any(isinstance(cell, str) for row in rows for cell in row):
        return True
    are_tuples = all(isinstance(row, tuple) and len(row) in (2, 3) for row in rows)
    if are_tuples and len(rows) == len(rows[0]):
        raise InputError("these numbers may be links or a matrix; give the names as text, or the matrix as an array")
    return are_tuples


def of_web(web: Any, names: Sequence[object] | None = None) -> bytes:
    if hasattr(web, "toarray"):
        web = web.toarray()
    if isinstance(web, np.ndarray) and web.dtype.kind == "S":
        raise InputError("the array holds bytes, not text; decode it, as with array.astype(str)")
    if isinstance(web, np.ndarray) and web.ndim == 2 and web.dtype.kind in "OTU":
        web = web.tolist()
    if isinstance(web, list | tuple) and web and all(isinstance(row, list | tuple | np.ndarray) for row in web):
        if names is None and _are_links(web):
            return of_links(web)
        if len(set(map(len, web))) > 1:
            raise InputError("the rows of the matrix differ in length")
        web = np.array(web)
    if isinstance(web, np.ndarray):
        return of_matrix(web, names)
    if names is not None:
        raise InputError("names goes with a matrix that has no labels")
    if is_of(web, "pandas", "DataFrame"):
        return of_frame(web)
    if is_of(web, "networkx", "Graph"):
        return of_graph(web)
    empty = "an empty " if isinstance(web, list | tuple) and not web else "this "
    raise InputError(f"a web is {KINDS}, not {empty}{type(web).__name__}")
