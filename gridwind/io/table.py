"""Tables as people save them: delimited text in any dialect, zipped or not, and Excel workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from gridwind.errors import InputError, warn
from gridwind.io.atomic import atomic_path
from gridwind.io.cells import MISSING_TEXTS, Missing, is_value, missing_codes, parse_numbers, tidy
from gridwind.io.dialect import COMMENT, Dialect, sniff_dialect, split_line
from gridwind.io.text import decode, detect_encoding, is_zip, open_zip, read_bytes, read_member, read_text
from gridwind.io.workbook import sheet_text

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average|mittel(wert)?):?", re.IGNORECASE)
_FORMULA = re.compile(r"\s*[-+=@]|[\t\r]")


def read_table(
    path: str | Path,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Missing = None,
) -> pd.DataFrame:
    """Any table of numbers. What is not given is detected, title lines and a row of units included.

    The index is each row's `line` in the file, for messages. Columns without a header are named "1",
    "2", ... A column with text in it stays text: `numeric_column` gives its numbers or names the cell at
    fault. `attrs` has the `source`, the `units` by column, the `decimal` mark and the `preamble`.
    """
    if read_bytes(path, 4) == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: is an old or encrypted Excel file. Save it as plain .xlsx or as CSV.")
    if not is_zip(path):
        text = read_text(path, encoding=encoding)
    else:
        with open_zip(path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                text, separator = sheet_text(path, sheet), "\t"
            else:
                text = decode(
                    read_member(archive, _only_table(archive.namelist(), path)), path, encoding=encoding
                )
    return parse_table(text, path, separator=separator, decimal=decimal, missing=missing)


def parse_table(
    text: str,
    source: str | Path,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    missing: Missing = None,
) -> pd.DataFrame:
    """The table in the text of the file `source`, as `read_table` gives it."""
    dialect = sniff_dialect(text, source, separator=separator, decimal=decimal)
    body = text.split("\n", dialect.first_line - 1)[-1]
    table = _parse_rows(body, dialect.first_line, dialect, source, missing)
    if table.empty:
        raise InputError(f"{source}: has no rows of numbers. Check that it is a table, and complete.")
    return table


def read_table_chunks(
    path: str | Path,
    *,
    rows: int = 500_000,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    missing: Missing = None,
) -> Iterator[pd.DataFrame]:
    """Delimited text of any size, in pieces of `rows` lines that are each as `read_table` gives them."""
    head = read_bytes(path, 2**20)
    dialect = sniff_dialect(
        decode(head, path, encoding=encoding, whole=False), path, separator=separator, decimal=decimal
    )
    with Path(path).open(encoding=encoding or detect_encoding(head), errors="replace") as file:
        lines, line = islice(file, dialect.first_line - 1, None), dialect.first_line
        while body := "".join(islice(lines, rows)):
            yield _parse_rows(body.lstrip("\ufeff"), line, dialect, path, missing)
            line += rows


def find_column(table: pd.DataFrame, name: str) -> str:
    """The table's own spelling of a column's name. Case, spacing and a unit in brackets may differ."""

    def plain(text: str) -> str:
        return re.sub(r"[\s_]", "", tidy(text).casefold())

    if name in table.columns:
        return name
    for pattern in (r"$", r"[\[(].*"):
        matches = [column for column in table.columns if re.sub(pattern, "", plain(column)) == plain(name)]
        if len(matches) == 1:
            return matches[0]
    advice = "" if name.isascii() else " If their letters look wrong, set `encoding`."
    raise InputError(
        f"{table.attrs.get('source', 'The table')}: has no column {name!r}. "
        f"Use one of: {', '.join(table.columns)}.{advice}"
    )


def numeric_column(table: pd.DataFrame, name: str) -> pd.Series:
    """A column as floats, NaN where missing. Any other cell is an error that names its line."""
    column = table[find_column(table, name)]
    if column.dtype.kind in "iuf":
        return column.astype(float)
    numbers = parse_numbers(column, table.attrs.get("decimal", "."))[0]
    faulty = column[numbers.isna() & column.notna()]
    if not faulty.empty:
        raise InputError(
            f"{table.attrs.get('source', 'The table')}, line {faulty.index[0]}: {faulty.iloc[0][:40]!r} in "
            f"column {column.name!r} is not a number. Correct it, or declare it with `missing` (--missing)."
        )
    return numbers


def write_table(frame: pd.DataFrame, path: str | Path) -> None:
    """Write CSV in which no text can act as a spreadsheet formula. A named index becomes a column."""

    def as_text(value: object) -> object:
        risky = isinstance(value, str) and _FORMULA.match(value) and not re.fullmatch(r"[-+]?[\d.]+", value)
        return f"'{value}" if risky else value

    if any(frame.index.names) and frame.index.name != "line":
        frame = frame.reset_index()
    frame = frame.rename(columns=as_text)
    for place, dtype in enumerate(frame.dtypes):
        if dtype.kind == "O":
            frame.isetitem(place, frame.iloc[:, place].map(as_text))
    with atomic_path(path) as temporary:
        frame.to_csv(temporary, index=False, lineterminator="\n", compression=None)


def _only_table(members: list[str], path: str | Path) -> str:
    files = [name for name in members if not name.endswith("/") and not name.startswith("__MACOSX")]
    products = [name for name in files if PurePosixPath(name).name.startswith("produkt_")]  # DWD
    tables = products or [name for name in files if name.lower().endswith((".csv", ".txt", ".dat", ".tsv"))]
    if len(tables) != 1:
        raise InputError(f"{path}: holds {len(tables)} text tables, not one. Unpack the file you need.")
    return tables[0]


def _parse_rows(body: str, line: int, dialect: Dialect, source: str | Path, missing: Missing) -> pd.DataFrame:
    """The rows in `body`, which starts at this line of the file."""
    texts, numbers = missing_codes(missing)
    texts |= MISSING_TEXTS
    if "#" in body:
        body = COMMENT.sub("", body)
    with _parser_faults(source, line):
        table = pd.read_csv(
            io.BytesIO(body.encode()),
            sep=r"\s+" if dialect.separator == " " else dialect.separator,
            decimal=dialect.decimal,
            names=range(dialect.width),
            index_col=False,
            na_values=texts,
            keep_default_na=False,
            skipinitialspace=True,
            skip_blank_lines=False,
        )
    table.index = pd.RangeIndex(line, line + len(table), name="line")
    for place, column in table.items():
        if column.dtype.kind not in "iuf":
            table[place] = _tidy_column(column, texts, dialect.decimal)
    table = _without_other_rows(table, dialect.names)
    _check_widths(table, body, line, dialect, source)
    table = table.iloc[:, : len(dialect.names)].set_axis(dialect.names, axis="columns")
    units = dict(dialect.units)
    for name, column in table.items():
        if column.dtype.kind not in "iuf" and all(map(is_value, column.dropna().iloc[:20])):
            column, units[name] = _as_numbers(column, dialect.decimal, units.get(name, ""))
        if column.dtype.kind in "iuf" and (void := column.isin([*numbers, np.inf, -np.inf])).any():
            column = column.mask(void)
        table[name] = column
    # A separator at the end of each line, or a spacer, makes a column without name or content.
    blank = [name for place, name in enumerate(table, 1) if name == str(place) and table[name].isna().all()]
    table = table.drop(columns=blank)
    table.attrs = {
        "source": str(source),
        "units": units,
        "decimal": dialect.decimal,
        "preamble": dialect.preamble,
    }
    return table


@contextmanager
def _parser_faults(source: str | Path, first_line: int) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # Mixed columns are parsed afterwards.
            warnings.simplefilter("error", pd.errors.ParserWarning)
            yield
    except (ValueError, OverflowError, pd.errors.ParserWarning) as error:
        found = re.search(r"(line|row) (\d+)", str(error))
        line = first_line + (int(found[2]) - (found[1] == "line") if found else 0)
        cause = (
            "a quotation mark is never closed" if "EOF" in str(error) else "the row does not fit the header"
        )
        raise InputError(f"{source}, line {line}: {cause}. Correct or remove that line.") from None


def _tidy_column(column: pd.Series, missing: set[str], decimal: str) -> pd.Series:
    """Text without padding, and NaN for missing values. Each distinct cell is looked at once."""
    codes, cells = pd.factorize(column)
    texts = [
        tidy(cell) if isinstance(cell, str) else str(cell).replace(".", decimal) for cell in cells.tolist()
    ]
    lookup = np.array([np.nan if text in missing else text for text in texts] + [np.nan], dtype=object)
    return pd.Series(lookup[codes], column.index, dtype=object)


def _as_numbers(column: pd.Series, decimal: str, unit: str) -> tuple[pd.Series, str]:
    """The column as numbers, with their unit, if all its cells are numbers. Else it is unchanged."""
    for part in (column.dropna().iloc[:20], column):  # The first cells spare the work for a column of times.
        numbers, cell_unit = parse_numbers(part, decimal)
        if numbers.count() < part.count():
            return column, unit
    return numbers, cell_unit or unit


def _without_other_rows(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Without blank rows, the repeated headers of joined files, and totals or notes at the end."""
    unwanted = table.isna().all(axis="columns")
    if table[0].dtype == object:
        if len(names) > 1 and table[1].dtype == object:
            unwanted |= (table[0] == names[0]) & (table[1] == names[1])
        for line, row in table[~unwanted].iloc[:-20:-1].iterrows():
            label = str(row[0])
            note = row.count() == 1 and len(names) > 1 and not re.match(r"\d", label) and pd.notna(row[0])
            if not (note or _TOTAL.fullmatch(label)):
                break
            unwanted[line] = True
    return table[~unwanted] if unwanted.any() else table


def _check_widths(table: pd.DataFrame, body: str, line: int, dialect: Dialect, source: str | Path) -> None:
    """Refuse rows with more fields than the header, and a last row that is cut off."""
    count = len(dialect.names)
    long = table.index[table.iloc[:, count:].notna().any(axis="columns")]
    if long.size:
        raise InputError(
            f"{source}, line {long[0]}: the row has more fields than the {count} of the header. "
            "Correct that line, or set `separator` and `decimal`."
        )
    open_ended = table.index[table[count - 1].isna()]
    if open_ended.empty:
        return
    if '"' in body:  # A quoted cell may hold separators and line ends.
        body = re.sub(r'"[^"]*"', "_", body)
    lines = body.split("\n")
    open_ended = open_ended[open_ended < line + len(lines)]
    counts = {n: lines[n - line].count(dialect.separator) + 1 for n in open_ended}
    if dialect.separator == " ":
        counts = {n: len(split_line(lines[n - line], " ")) for n in open_ended}
    short = [n for n, fields in counts.items() if fields < count]
    # Between spaces an empty field shifts those after it. Elsewhere some programs omit empty last fields.
    if short and (dialect.separator == " " or short == [table.index[-1]]):
        raise InputError(
            f"{source}, line {short[0]}: the row has {counts[short[0]]} of {count} fields, so the file is cut "
            "off or damaged. Copy it again, or remove that line."
        )
    if 0 < len(short) < len(table) / 2:
        warn(
            f"{source}: {len(short)} rows have too few fields, the first in line {short[0]}. Their last values count as missing."
        )
