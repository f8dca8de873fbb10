"""The README's picture is a real report. `--snapshot-update` draws it again."""

import re
import sys
from html import escape

from command_line import ROOT

COMMAND = "bluejay check examples/pricing.bjy"
INKS = {
    "": 'fill="#d8dee9"',
    "1": 'fill="#ffffff" font-weight="bold"',
    "2": 'fill="#8892a4"',
    "1;31": 'fill="#ff7b72" font-weight="bold"',
    "1;32": 'fill="#7ee787" font-weight="bold"',
    "1;33": 'fill="#e3b341" font-weight="bold"',
    "1;34": 'fill="#79c0ff" font-weight="bold"',
}
COLOUR = re.compile(r"\x1b\[([\d;]+)m(.*?)\x1b\[0m|([^\x1b]+)")
COLUMN_WIDTH, LINE_HEIGHT, MARGIN = 8.5, 20, 16


def draw(screen):
    rows, columns = [], 0
    for number, line in enumerate(screen.splitlines(), 1):
        runs = [(code, painted or plain) for code, painted, plain in COLOUR.findall(line)]
        columns = max(columns, sum(len(text) for _, text in runs))
        spans = "".join(
            f"<tspan {INKS[code]}>{escape(text).replace(' ', '&#160;')}</tspan>"
            for code, text in runs
        )
        top = MARGIN / 2 + number * LINE_HEIGHT
        rows.append(f'<text x="{MARGIN}" y="{top:g}">{spans}</text>\n')
    width, height = columns * COLUMN_WIDTH + 2 * MARGIN, len(rows) * LINE_HEIGHT + 2 * MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height}" '
        'font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="14">\n'
        f'<rect width="100%" height="100%" rx="8" fill="#161b22"/>\n{"".join(rows)}</svg>\n'
    )


def test_the_picture_is_current(bluejay, monkeypatch, pytestconfig):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    current = draw(f"$ {COMMAND}\n{bluejay(*COMMAND.split()[1:]).out}")
    picture = ROOT / "docs/report.svg"
    if pytestconfig.option.update_snapshots:
        picture.write_text(current, encoding="utf-8")
    assert picture.read_text(encoding="utf-8") == current
