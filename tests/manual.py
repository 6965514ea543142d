"""The commands and code that the manual shows."""

import re
import shlex

from fpbrp.cli import main
from tests.support import ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def commands(page, program):
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    found = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith(program)]
    assert found, page
    return found


def run_commands(page):
    for arguments in commands(page, "fpbrp "):
        if arguments[0] not in ("serve", "start"):  # which run until they are stopped
            assert main(arguments) == 0, arguments
