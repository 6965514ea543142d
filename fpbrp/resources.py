"""Where the workflow's own files are, in a wheel or in a checkout."""

import hashlib
import json
from pathlib import Path

FORMAT_VERSION = 1  # of study.duckdb and the result files
PACKAGE = Path(__file__).parent
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parent
SCHEMAS = ROOT / "schemas"
DEFAULT_CONFIG = ROOT / "config" / "default.yaml"


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def source_hash(*subpackages: str) -> str:
    """Of these subpackages, the top-level modules and the schemas."""
    files = {*PACKAGE.glob("*.py"), *SCHEMAS.glob("*.yaml")}
    for name in subpackages:
        own = (PACKAGE / name).rglob("*.*")
        files |= {
            f for f in own if not {"__pycache__", "_workflow"} & set(f.parts[len(PACKAGE.parts) :])
        }
    return digest(sorted(map(checksum, files)))
