"""The local page, served by the real command, in a real browser the size of a laptop's.

With SHEARCHECK_PORTABLE naming the portable file, the same tests open that from the disk, with the network off.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = os.environ.get("SHEARCHECK_BROWSER") or shutil.which("chromium") or shutil.which("chromium-browser")
PORTABLE = os.environ.get("SHEARCHECK_PORTABLE")
TIMEOUT_MS = 120_000 if PORTABLE else 30_000
expect.set_options(timeout=TIMEOUT_MS)


def pytest_collection_modifyitems(items):
    """The portable file has only the tests that use a page, and its own tests need it."""
    if PORTABLE:
        items[:] = [item for item in items if "address" in item.fixturenames]
    else:
        items[:] = [item for item in items if item.path.name != "test_portable_file.py"]


@pytest.fixture(scope="module")
def address():
    if PORTABLE:
        yield Path(PORTABLE).resolve().as_uri()
        return
    command = [sys.executable, "-m", "shearcheck", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        server.terminate()


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("no Chromium on PATH; install it, or set SHEARCHECK_BROWSER")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-background-networking"])


def open_portable(page, address):
    """Makes `goto` and `reload` wait for the page that the file shows once it has started."""
    goto, reload = page.goto, page.reload

    def wait_until_shown(_):
        page.wait_for_selector("nav:not([data-left])")
        page.wait_for_function("() => document.readyState === 'complete'")

    def go(path):
        page.evaluate("document.querySelector('nav')?.setAttribute('data-left', '')")
        wait_until_shown(
            page.click(f"nav a[href='#{path}']") if page.url.endswith(f"#{path}") else goto(f"{address}#{path}")
        )

    page.goto, page.reload = go, lambda: wait_until_shown(reload())


@pytest.fixture
def page(browser, address):
    page, errors = (
        browser.new_page(base_url=address, viewport={"width": 1366, "height": 768}, offline=bool(PORTABLE)),
        [],
    )
    page.set_default_timeout(TIMEOUT_MS)
    if PORTABLE:
        open_portable(page, address)
    page.on("pageerror", errors.append)
    page.on(
        "request", lambda request: request.url.startswith((address, "blob:", "data:")) or errors.append(request.url)
    )
    yield page
    page.close()
    assert errors == []


def download(page, button, path):
    with page.expect_download() as started:
        page.get_by_role("button", name=button, exact=True).click()
    started.value.save_as(path)
    return path


def wait_until_idle(page):
    expect(page.locator("#busy")).to_be_hidden()
    expect(page.locator("#work")).to_have_attribute("aria-busy", "false")


def paste(target, text):
    target.evaluate(
        """(node, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          node.focus();
          node.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        text,
    )


def tab_to(page, target):
    """By the Tab key alone."""
    for _ in range(80):
        if target.evaluate("node => node === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError("The keyboard does not reach it.")
