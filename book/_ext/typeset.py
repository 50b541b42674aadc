"""Typeset the book's LaTeX, and report in a few lines what TeX says in thousands."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

NAME = "kurawidgets"
PROGRAMS = ("xelatex", "latexmk", "kpsewhich")
FILES = ("tcolorbox.sty", "newunicodechar.sty", "lmroman10-regular.otf", "FreeSerif.otf")
HOW_TO_GET = """The PDF needs TeX, and this machine lacks {}.
On Debian or Ubuntu:
  sudo apt install texlive-xetex texlive-latex-extra texlive-fonts-recommended \\
    latexmk fonts-freefont-otf fonts-dejavu-core fonts-dejavu-extra
Elsewhere, install TeX Live or MacTeX in full. The HTML book (make serve) needs no TeX."""
#: A line may stand out into the margin by this many points before it is reported.
TOLERANCE = 5


def missing() -> list[str]:
    """The programs, or else the packages and fonts, that are needed and not installed."""
    if programs := [name for name in PROGRAMS if not shutil.which(name)]:
        return programs
    found = subprocess.run(["kpsewhich", *FILES], capture_output=True, text=True).stdout
    return [name for name in FILES if name not in found]


def blemishes(log: str) -> list[str]:
    """What did not stop TeX, but would show on the page."""
    wide = re.finditer(r"^Overfull \\hbox \(([\d.]+)pt too wide\).*", log, re.MULTILINE)
    other = r"^(?:Missing character|Overfull \\vbox|LaTeX Warning: .* undefined on).*"
    return [
        *(line[0] for line in wide if float(line[1]) > TOLERANCE),
        *dict.fromkeys(re.findall(other, log, re.MULTILINE)),
    ]


def typeset(folder: Path) -> int:
    command = ["latexmk", "-norc", "-g", "-xelatex", "-interaction=nonstopmode", "-halt-on-error"]
    result = subprocess.run(
        [*command, f"{NAME}.tex"],
        cwd=folder,
        env=os.environ | {"max_print_line": "10000"},
        capture_output=True,
    )
    log = folder / f"{NAME}.log"
    text = log.read_text(encoding="utf-8", errors="replace") if log.exists() else ""
    if result.returncode:
        error = re.search(r"^! (?:.*\n){1,8}", text, re.MULTILINE)
        reason = error[0] if error else result.stderr.decode(errors="replace")[-2000:]
        print(f"TeX stopped. Its whole log is {log}.\n{reason}", file=sys.stderr)
        return 1
    for blemish in blemishes(text):
        print(f"{NAME}.tex: {blemish}", file=sys.stderr)
    print(f"The PDF is {folder / NAME}.pdf")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("_build/latex"))
    parser.add_argument("--check", action="store_true", help="only check that TeX is installed")
    options = parser.parse_args()
    if lacking := missing():
        print(HOW_TO_GET.format(", ".join(lacking)), file=sys.stderr)
        return 1
    if options.check:
        return 0
    if not (options.folder / f"{NAME}.tex").is_file():
        parser.error(f"{options.folder} holds no {NAME}.tex: run `make pdf`")
    return typeset(options.folder)


if __name__ == "__main__":
    sys.exit(main())
