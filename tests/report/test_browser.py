"""The report in Chromium, at the widths of a desktop and a phone. `reader.js` does the clicking."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.report.examples import AWKWARD, SCRIPT

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
WIDTHS = {"desktop": 1400, "phone": 360}
#: Frames that open at an address, as after a reload or from a colleague's link.
LINKS = {
    "link": "#scorecard?verdict=differs&counts_as=estimate",
    "old link": "#scorecard?study=gone",
    "broken link": "#%E0%A4%A",
}
FRAMES = """<script>const seen = {};
onmessage = ({ data: [name, saw] }) => {
  seen[name] = saw;
  result.textContent = JSON.stringify(seen);
};
</script><pre id="result"></pre>"""

pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium")


@pytest.fixture(scope="module")
def visits(page, folder):
    reader = Path(__file__).with_name("reader.js").read_text(encoding="utf-8")
    (folder / "read.html").write_text(f"{page}<script>{reader}</script>", encoding="utf-8")
    frames = [(name, "", width) for name, width in WIDTHS.items()]
    frames += [(name, address, 800) for name, address in LINKS.items()]
    tag = '<iframe name="{}" src="read.html{}" width="{}" height="800"></iframe>'
    (folder / "frames.html").write_text(FRAMES + "".join(tag.format(*frame) for frame in frames))
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom virtual-time-budget=5000"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " no-sandbox"  # Chromium does not start as root without it.
    command = [BROWSER, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={folder}/user"]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", (folder / "frames.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=180)
    found = json.loads(html.unescape(re.search(r'"result">(.*?)</pre>', shown.stdout)[1]))
    assert [seen["error"] for seen in found.values() if "error" in seen] == []
    return found


@pytest.fixture(params=WIDTHS)
def seen(request, visits):
    assert visits[request.param]["width"] == WIDTHS[request.param]
    return visits[request.param]


def test_the_first_screen_has_the_verdict_and_a_figure_but_no_audit(seen):
    assert seen["opened"]["views"] == ["top"] and seen["opened"]["current"] == ["Summary"]
    assert "We confirm that growth persists" in seen["opened"]["text"]
    assert not re.search("suggestive|placebo|spec", seen["opened"]["text"], re.IGNORECASE)
    assert len(seen["picture"]) == 1 and seen["picture"][0] > 250


def test_a_study_is_a_view_and_its_audit_is_one_click_deeper(seen):
    assert seen["study"]["views"] == ["toy"] and "Holds, but fragile" in seen["study"]["text"]
    assert "placebo" not in seen["study"]["text"] and "placebo" in seen["audit"]["text"]
    assert seen["exhibits"]["views"] == ["toy/exhibits"] and seen["audit"]["views"] == ["toy/audit"]
    assert seen["audit"]["current"] == ["Toy"] and seen["unfolded"]


def test_a_finding_leads_to_its_rows(seen):
    assert seen["finding"]["views"] == ["scorecard"] and seen["finding"]["verdicts"] == ["differs"]
    assert seen["finding"]["filters"]["finding"] == AWKWARD


def test_a_reason_stands_once_above_its_rows(seen):
    assert len(seen["cleared"]["verdicts"]) == 100 and len(seen["whole"]["verdicts"]) == 124
    assert seen["whole"]["reasons"][0] == "121 rows: unexplained"
    assert len(seen["whole"]["reasons"]) == 4


def test_filters_go_into_the_address(seen):
    assert seen["filtered"]["address"] == "#scorecard?verdict=no_data"
    assert seen["filtered"]["verdicts"] == ["no_data"] and SCRIPT in seen["filtered"]["text"]
    assert seen["searched"]["address"] == "#scorecard?words=MEAN+text"
    assert seen["searched"]["verdicts"] == ["differs"]


def test_filters_come_back_from_the_address(visits):
    opened = {name: visits[name]["opened"] for name in LINKS}
    assert opened["link"]["filters"] == {"verdict": "differs", "counts_as": "estimate"}
    assert opened["link"]["verdicts"] == ["differs"]
    assert opened["old link"]["filters"] == {} and len(opened["old link"]["verdicts"]) == 100
    assert opened["broken link"]["views"] == ["top"]


def test_every_view_shows_alone_and_fits_the_width(seen):
    assert {"top", "mine", "toy/chains", "scorecard", "workflow"} < set(seen["every"])
    for name, view in seen["every"].items():
        assert (view["views"], view["overflow"]) == ([name], 0)
    assert seen["title"].startswith("macrofin") and SCRIPT in seen["every"]["workflow"]["text"]
