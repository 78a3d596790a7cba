from contextlib import ExitStack, closing

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.peers import require
from tests.support.waiting import PATIENCE
from tests.web.firefox import Firefox
from tests.web.stages import AS_A_TABLET, link_of

expect.set_options(timeout=PATIENCE * 1000)
OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    f"--host-resolver-rules=MAP {AS_A_TABLET} 127.0.0.1",
]


# Not for the session: Playwright keeps an event loop running, beside which no async test can start.
@pytest.fixture(scope="module")
def browser():
    program = require("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE)


@pytest.fixture
def visit(browser):
    """Opens a link until the page is live. A script error, or a request to another site, fails the test."""
    faults = []
    with ExitStack() as stack:

        def visit(link, before="", **options):
            context = browser.new_context(**{"viewport": {"width": 1280, "height": 800}, **options})
            stack.callback(context.close)
            context.set_default_timeout(PATIENCE * 1000)
            page, site = context.new_page(), link[: link.index("/", len("http://"))]
            page.on("pageerror", faults.append)
            page.on("request", lambda request: request.url.startswith(site) or faults.append(request.url))
            page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
            page.add_init_script(before)
            page.goto(link)
            expect(page.locator("body")).to_have_attribute("data-link", "live")
            return page

        yield visit
    assert not faults


@pytest.fixture
def server(serve):
    return serve("--web", 0, "--lang", "fr", "--tempo", 2)


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    with closing(Firefox(require("firefox-esr", "firefox"), tmp_path_factory.mktemp("firefox"))) as firefox:
        yield firefox


@pytest.fixture
def open_page(request):
    """Opens a link in Chromium, or under `in_both_browsers` in each of the two."""
    if getattr(request, "param", "chromium") == "chromium":
        yield request.getfixturevalue("visit")
        return
    firefox = request.getfixturevalue("firefox")
    with ExitStack() as stack:

        def open_page(link):
            page = stack.enter_context(firefox.visit(link))
            page.wait_for_function("() => document.body.dataset.link === 'live'")
            return page

        yield open_page


@pytest.fixture
def page(server, open_page):
    return open_page(link_of(server))
