"""The `fpbrp` command. Exit status is 0 on success, 2 for bad input and 1 for anything else."""

import io
import logging
import sys
from collections.abc import Sequence

from fpbrp.cli import commands
from fpbrp.cli.arguments import join_weights, make_parser
from fpbrp.util.errors import InputError, summarise_warnings


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks many names
    arguments = vars(make_parser().parse_args(join_weights(sys.argv[1:] if argv is None else argv)))
    command = getattr(commands, arguments.pop("command"))
    log, console = logging.getLogger("fpbrp"), logging.StreamHandler()
    log.addHandler(console)
    try:
        return int(command(**arguments))
    except InputError as error:
        sys.stdout.flush()
        for line in summarise_warnings(error.warnings):
            print(f"warning: {line}", file=sys.stderr)
        print(error, file=sys.stderr)
        commands.write_long_list(error.findings, error.warnings, sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"fpbrp: {error}", file=sys.stderr)
        return 1
    finally:
        log.removeHandler(console)
