"""The largest input that fpbrp takes. Past these it refuses at once, not after filling memory."""

from fpbrp.util.errors import Finding, InputError

FILE_BYTES = 2_000_000_000  # unpacked, for formats that compress
UPLOAD_BYTES, UNZIPPED_BYTES, UPLOAD_FILES = 2_000_000_000, 4_000_000_000, 5_000  # at one time
CONFIG_BYTES = 5_000_000  # with its aliases written out
ROWS = 5_000_000  # in one table, over all its files
TARGETS = 100
CELLS = 100_000  # budgets × weightings
SOLVES, SOLVES_WITH_NO_WARNING = 10_000_000, 100_000  # with those of the further questions


def check_limit(found: float, most: int, what: str, mend: str, file: str = "") -> None:
    if found > most:
        problem = f"{found:,.0f} {what} are more than the limit of {most:,}."
        raise InputError([Finding(problem, mend, file)])


def check_bytes(size: int, file: str) -> None:
    mend = "Export only the columns that you need, or split the table into several files."
    check_limit(size, FILE_BYTES, "bytes", mend, file)


def check_rows(rows: int, file: str) -> None:
    check_limit(rows, ROWS, "rows", "Plan for some of the basins at a time.", file)
