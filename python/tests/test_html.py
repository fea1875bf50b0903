"""The HTML report in a real browser."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens the report that a bfcov command writes. Any console error or request for more fails the test."""
    page, trouble = browser.new_page(), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: "index.html" in request.url or trouble.append(request.url))

    def open_report(*args, at=""):
        subprocess.run([sys.executable, "-m", "bfcov", *args, f"--out={tmp_path}"], check=True, capture_output=True)
        page.goto(f"{(tmp_path / 'index.html').as_uri()}#{at}")
        return page

    yield open_report
    page.close()
    assert not trouble


def first_column(table):
    return table.locator("tbody td:first-child").all_inner_texts()


def test_sort_and_filter(visit):
    files = visit("demo").locator("[data-table=files]")
    assert first_column(files)[0] == "configs/edge.cfg"
    files.get_by_role("button", name="Coverage").click()
    assert first_column(files) == [f"configs/{name}" for name in ("dc.cfg", "core2.cfg", "core1.conf", "edge.cfg")]
    files.get_by_role("button", name="Coverage").click()
    files.get_by_role("searchbox").fill("CORE")
    assert first_column(files) == ["configs/core1.conf", "configs/core2.cfg"]


def test_every_page_and_the_map(visit):
    page = visit("demo")
    expect(page.locator(".map line")).to_have_count(4)
    page.locator(".map a", has_text="dc 91.4%").locator("text").click()
    expect(page.locator("h1")).to_contain_text("configs/dc.cfg: 91.4%")
    for name, text in {
        "Files": "core2",
        "Uncovered": "DATABASES",
        "Dead code": "FROM-OLD-ISP",
        "Questions": "its rows",
    }.items():
        page.get_by_role("link", name=name, exact=True).click()
        expect(page.locator("main")).to_contain_text(text)
    page.get_by_role("link", name="Tests").click()
    page.get_by_role("link", name="test_telnet_is_blocked").click()
    assert first_column(page.locator("[data-table=elements]")) == ["INTERNET-IN: 20 deny tcp any any eq telnet"]


def test_pick_a_test(visit):
    page = visit("demo", at="file?path=configs/edge.cfg")
    expect(page.locator(".line.strong")).to_have_count(39)
    page.get_by_label("Test").select_option(
        label=page.locator("option", has_text="test_telnet_is_blocked").inner_text()
    )
    expect(page.locator(".line.strong span")).to_have_text(
        ["ip access-list extended INTERNET-IN", " 20 deny tcp any any eq telnet"]
    )
    expect(page.locator(".line.uncovered")).to_have_count(0)


def test_chain_and_link_to_a_line(visit):
    page = visit("demo", at="file?path=configs/dc.cfg")
    page.locator(".line", has_text="network 198.51.100.64/26").click()
    expect(page.locator("aside")).to_contain_text("is weak")
    expect(page.locator("aside ol > li").last).to_contain_text("aggregate route 198.51.100.0/24")
    page.reload()
    expect(page.locator(".selected")).to_contain_text("◐!   network 198.51.100.64/26")
    page.locator("aside").get_by_role("link", name="configs/edge.cfg:33").click()
    expect(page.locator(".selected")).to_contain_text("aggregate-address")


def test_keys_and_theme(visit):
    page = visit("demo", at="file?path=configs/edge.cfg")
    visited = []
    for key in "jjk":
        page.keyboard.press(key)
        visited.append(int(page.locator(".selected.uncovered").get_attribute("data-line")))
    assert visited[0] == visited[2] < visited[1]
    page.keyboard.press("[")
    expect(page.locator("h1")).to_contain_text("configs/dc.cfg")
    page.get_by_role("button", name="Light / dark").click()
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 23, 28)")


def test_markup_stays_text_and_suspects_show(visit, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    rows = [{"node": "giver", "interface": "GigabitEthernet0/2"}]
    (tmp_path / "tests.json").write_text(json.dumps({"tests": [{"name": name, "outcome": "failed", "tested": rows}]}))
    recording = ROOT / "internal/scenario/testdata/lists.bfcov"
    page = visit("report", f"--replay={recording}", f"--tests={tmp_path / 'tests.json'}")
    assert first_column(page.locator("[data-table=suspects]")) == ["GigabitEthernet0/2"]
    assert name in first_column(page.locator("[data-table=tests]"))
    page.get_by_role("link", name="configs/giver.cfg", exact=True).click()
    expect(page.locator(".source")).to_contain_text("description </script><img src=x")


def test_a_line_that_is_only_reached_stands_out(visit, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    rows = [{"node": "edge", "network": "198.51.100.64/26"}]
    (tmp_path / "tests.json").write_text(json.dumps({"tests": [{"name": name, "outcome": "passed", "tested": rows}]}))
    recording = ROOT / "cmd/bfcov/demo.bfcov"
    page = visit("report", f"--replay={recording}", f"--tests={tmp_path / 'tests.json'}", at="file?path=configs/dc.cfg")
    page.locator(".line.checked", has_text="ip address 198.51.100.65/26").click()
    expect(page.locator("aside")).to_contain_text(f"Checked by 1 assertion{name}")
    page.locator(".line.unchecked").first.click()
    expect(page.locator("aside")).to_contain_text("Reached, and not checked.")
