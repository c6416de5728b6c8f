"""Open a written page in Chromium as an e-mail attachment is opened: from disk, offline."""

import shutil
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 844}
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET)


@contextmanager
def opened(browser, path, viewport=DESKTOP):
    """Yield the page, and fail on any request, dialog or console error that it caused."""
    faults = []
    with browser.new_context(
        viewport=viewport, has_touch=viewport == PHONE, offline=True
    ) as context:
        page = context.new_page()
        page.on("request", lambda request: faults.append(request.url))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(path.as_uri())
        yield page
    assert faults == [path.as_uri()]


def serious_findings(page):
    """What axe-core finds serious or critical under WCAG 2.1 AA, as (rule, element) pairs."""
    options = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "preload": False}
    found = Axe().run(page, options=options | {"resultTypes": ["violations"]}).response
    return [
        (rule["id"], node["html"][:200])
        for rule in found["violations"]
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]


def click_block(page, street):
    """Click where the map draws the first block of a street, and return the answer."""
    page.locator(".map").scroll_into_view_if_needed()
    position = page.evaluate(
        """(street) => {
            const shape = patrolMap.blocks.find((shape) => shape.block.street === street);
            patrolMap.map.stop().panTo(shape.getCenter(), { animate: false });
            return patrolMap.map.latLngToContainerPoint(shape.getCenter());
        }""",
        street,
    )
    page.locator(".map").click(position=position)
    return page.locator("#map-answer")


def drawing(page):
    """The pixels of the blocks and routes, once the browser has drawn them."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.querySelector('.leaflet-plan-pane canvas').toDataURL()")
