"""Makes the tables of `docs/library.md`. `--snapshot-update` writes them into the page."""

from command_line import ROOT

from bluejay.loader import library
from bluejay.syntax.dialects import LIBRARY_MODULES

PAGE = ROOT / "docs/library.md"
MARK = "<!-- The rest is made from the library by tests/library/test_reference_page.py. -->\n"


def code(text):
    return f"`` {text} ``" if "`" in text else f"`{text}`"


def table(heading, rows):
    lines = [heading, ("---", "---"), *rows] if rows else []
    cells = [[cell.replace("|", "\\|") for cell in line] for line in lines]
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def section(module):
    entries = [entry for entry in library.entries() if entry.module == module]
    functions = [(code(entry.usage), entry.doc) for entry in entries if entry.law is None]
    laws = [(code(entry.name), code(entry.law)) for entry in entries if entry.law is not None]
    parts = [
        f"## {module}\n",
        library.summary(module) + "\n",
        table(("Name", "Gives"), functions),
        table(("Law", "Says"), laws),
    ]
    return "".join("\n" + part for part in parts if part)


def test_the_page_is_current(pytestconfig):
    introduction, mark, _ = PAGE.read_text(encoding="utf-8").partition(MARK)
    current = introduction + mark + "".join(map(section, LIBRARY_MODULES))
    if pytestconfig.option.update_snapshots:
        PAGE.write_text(current, encoding="utf-8")
    assert PAGE.read_text(encoding="utf-8") == current
