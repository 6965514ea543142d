"""Where the workflow's own files are, in a wheel or in a checkout."""

import hashlib
from pathlib import Path

PACKAGE = Path(__file__).parent
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parent
SCHEMAS = ROOT / "schemas"
DEFAULT_CONFIG = ROOT / "config" / "default.yaml"


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def source_hash(*subpackages: str) -> str:
    """Changes with the code behind a stage; Snakemake does not watch imported modules."""
    files = [*PACKAGE.glob("*.py"), *SCHEMAS.glob("*.yaml")]
    for name in subpackages:
        files += [f for f in (PACKAGE / name).rglob("*.*") if "__pycache__" not in f.parts]
    return hashlib.sha256("".join(sorted(map(checksum, files))).encode()).hexdigest()[:16]
