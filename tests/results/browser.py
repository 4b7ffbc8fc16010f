"""Asks Chromium what it makes of a report."""

import base64
import hashlib
import json
import subprocess
import unittest
import urllib.parse
from pathlib import Path
from typing import Any

SCRIPT = (Path(__file__).resolve().parent / "measure_page.js").read_text()
# A window cannot be as narrow as a phone, but a frame can.
FRAME = """<script>onmessage = (event) => {{ document.body.textContent = event.data; }}</script>
<iframe src="measured.html" style="border: 0; width: {width}px; height: 800px"></iframe>"""


def measure(test: unittest.TestCase, page: Path, width: int) -> Any:
    """The facts of measure_page.js, after the checks that every page must pass."""
    # The page's own policy stays in force, and allows the measuring script too.
    digest = base64.b64encode(hashlib.sha256(SCRIPT.encode()).digest()).decode()
    html = page.read_text(encoding="utf-8")
    if "; script-src " not in html:
        html = html.replace("default-src 'none'", "default-src 'none'; script-src", 1)
    html = html.replace("; script-src", f"; script-src 'sha256-{digest}'", 1)
    page.with_name("measured.html").write_text(f"{html}<script>{SCRIPT}</script>", encoding="utf-8")
    frame = page.with_name("frame.html")
    frame.write_text(FRAME.format(width=width))
    # Chromium's sandbox cannot start in a container, and the page is our own.
    flags = (
        "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom "
        "--enable-logging=stderr --hide-scrollbars --window-size=1100,900 "
        "--virtual-time-budget=5000"
    )
    command = ["chromium", *flags.split(), f"--user-data-dir={page.parent}/profile", frame.as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    test.assertNotIn("CONSOLE", shown.stderr)
    facts = json.loads(urllib.parse.unquote(shown.stdout.split("FACTS:")[1].split(":")[0]))
    test.assertEqual(facts["width"], width)
    test.assertEqual(facts["clipped"], [])
    test.assertEqual((facts["blank_pictures"], facts["outside_references"]), (0, 0))
    test.assertFalse(facts["overflows"])
    return facts
