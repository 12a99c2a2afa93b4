"""Opening a page in headless Chromium."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_SURVEY = """() => {
  const header = [...document.querySelectorAll("th")].find((th) => th.textContent === "weight");
  const column = () => [...header.closest("table").tBodies[0].rows]
    .map((row) => Number(row.cells[header.cellIndex].dataset.value));
  const unsorted = column();
  header.click();
  return {
    unsorted,
    sorted: column(),
    images: document.images.length,
    broken_images: [...document.images].filter((image) => !image.naturalWidth).length,
    cells: [...document.querySelectorAll("td")].map((cell) => cell.textContent),
    ran: Boolean(window.ran),
  };
}"""


@contextmanager
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


def open_page(chromium, path, **options):
    """A page without a network, its console errors, and its requests."""
    page, errors, requests = chromium.new_page(offline=True, **options), [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    return page, errors, requests


def inspect_page(path):
    """What a report shows and does, with its console errors and its requests for other files."""
    with browser() as chromium:
        page, errors, requests = open_page(chromium, path)
        return page.evaluate(_SURVEY) | {"errors": errors, "requests": requests[1:]}
