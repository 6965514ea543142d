"""DuckDB. Each file has one writer: a stage copies the last stage's file, and adds to it."""

import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from fpbrp.util.atomic import whole
from fpbrp.util.table_spec import Frame, Table

Rows = Sequence[Path] | Sequence[pa.Table]  # Parquet files, or the same in memory


_SETTINGS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # R, QGIS and DBeaver come with DuckDB 1.x, which cannot open DuckDB 2's own format.
    "storage_compatibility_version": "v1.0.0",
}
_threads: ContextVar[int | None] = ContextVar("threads", default=None)


@contextmanager
def using_threads(threads: int) -> Iterator[None]:
    """For the databases that this thread opens meanwhile."""
    before = _threads.set(threads)
    try:
        yield
    finally:
        _threads.reset(before)


def _connect(path: Path | str, read_only: bool = False, **settings: str) -> Any:
    connection = duckdb.connect(path, read_only=read_only, config=_SETTINGS | settings)
    # Not among the settings, which must be the same for all connections to one file.
    connection.execute(f"SET threads = {_threads.get() or pa.cpu_count()}")
    return connection


@contextmanager
def _system_errors() -> Iterator[None]:
    """As Python's own, so that a full disk or memory is told from a fault of ours."""
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise MemoryError(str(error)) from error
    except duckdb.Error as error:
        # At a commit or a checkpoint, DuckDB gives the system's error inside one of its own.
        if isinstance(error, duckdb.IOException) or "Could not write file" in str(error):
            raise OSError(str(error)) from error
        raise


class Database:
    """Table names are fpbrp's own. The user's text travels as data, or as a quoted name."""

    def __init__(self, connection: Any) -> None:
        self._connection = connection

    def close(self) -> None:
        self._connection.close()

    def view(self, name: str, source: Rows | Frame) -> None:
        if not isinstance(source, Sequence):
            source = pa.Table.from_pandas(source, preserve_index=False)
        elif isinstance(source[0], Path):
            # DuckDB takes these characters for wildcards.
            paths = [re.sub(r"[\[*?]", r"[\g<0>]", path.as_posix()) for path in source]
            source = self._connection.read_parquet(
                paths, union_by_name=True, hive_partitioning=False
            )
        else:
            source = pa.concat_tables(source, promote_options="default")
        self._connection.register(name, source)

    def write(self, name: str, table: Frame) -> None:
        self.view("incoming", table)
        self.run(f"CREATE TABLE {name} AS FROM incoming")
        self._connection.unregister("incoming")

    def has(self, name: str) -> bool:
        return (name,) in self._connection.sql("SHOW TABLES").fetchall()

    def read(self, name: str) -> Frame:
        return self.query(f"FROM {name}")

    def run(self, sql: str, **parameters: object) -> Any:
        """Only the last statement may have parameters."""
        return self._connection.execute(sql, parameters or None)

    def query(self, sql: str, **parameters: object) -> Frame:
        return self._connection.sql(sql, params=parameters or None).to_arrow_table().to_pandas()

    def attach(self, path: Path, name: str) -> list[str]:
        """Gives the names of its tables."""
        self.run(f"ATTACH {_quoted(str(path), chr(39))} AS {name} (READ_ONLY)")
        return [table for (table,) in self.run(f"SHOW TABLES FROM {name}").fetchall()]

    def copy(self, source: str, table: Table) -> None:
        """Make a table with its keys and comments, from the rows of `source`."""
        types = {name: kind for name, kind, *_ in self.run(f"DESCRIBE {source}").fetchall()}
        parts = [f"{_quoted(name)} {kind}" for name, kind in types.items()]
        parts += [f"PRIMARY KEY ({_listed(table.key)})"] * bool(table.key)
        parts += (
            f"FOREIGN KEY ({_listed(key)}) REFERENCES {other} ({_listed(key)})"
            for other, key in table.references.items()
        )
        self.run(f"CREATE TABLE {table.name} ({', '.join(parts)})")
        comments = {f"TABLE {table.name}": table.description} | {
            f"COLUMN {table.name}.{_quoted(name)}": column.description
            for name in types
            if (column := table.column(name))
        }
        for place, text in comments.items():
            unlinked = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", text)
            self.run(f"COMMENT ON {place} IS {_quoted(unlinked, chr(39))}")
        self.run(f"INSERT INTO {table.name} FROM {source}")


def _quoted(text: str, mark: str = '"') -> str:
    return mark + text.replace(mark, 2 * mark) + mark


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(_quoted, names))


def in_memory() -> Database:
    # With no folder to spill to, since the working folder may be the user's own.
    return Database(_connect(":memory:", temp_directory=""))


@contextmanager
def reading(path: Path) -> Iterator[Database]:
    with _connect(path, read_only=True) as connection:
        yield Database(connection)


@contextmanager
def writing(path: Path, start_from: Path | None = None) -> Iterator[Database]:
    with whole(path) as temporary:
        if start_from:
            shutil.copyfile(start_from, temporary)
        with _system_errors(), _connect(temporary) as connection:
            connection.begin()  # one commit is much quicker than one for each table
            yield Database(connection)
            connection.commit()
            connection.execute("CHECKPOINT")  # closing would do it, but hide a full disk
