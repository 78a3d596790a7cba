"""Drives a stock Firefox through Marionette, with as much of Playwright's interface as the page's tests use.

Playwright itself needs its own build of Firefox. Clicks and keys are real input here, as they are there.
"""

import json
import socket
import subprocess
from contextlib import contextmanager
from itertools import count
from types import SimpleNamespace

from playwright import sync_api

from tests.support.waiting import PATIENCE, wait_for

PREFERENCES = {
    "marionette.port": 0,
    "network.dns.disabled": True,  # It then reaches nothing but the address that a test gives it.
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "media.autoplay.default": 0,
    "ui.primaryPointerCapabilities": 6,  # A mouse, which a headless Firefox does not report.
    "ui.allPointerCapabilities": 6,
}
KEYS = {
    **{"Backspace": "\ue003", "Enter": "\ue006", "\n": "\ue006", "Shift": "\ue008", "Control": "\ue009"},
    **{"Escape": "\ue00c", "Space": " ", "PageDown": "\ue00f", "End": "\ue010", "Home": "\ue011"},
    "ArrowUp": "\ue013",
}
# A locator is a list of steps, each of which narrows down the elements that the last one found.
FIND = """(steps) => steps.reduce((found, [kind, wanted, name]) => {
    const seen = (it) => it.checkVisibility() && it.getBoundingClientRect().height > 0;
    const within = (css) => found.flatMap((it) => [...it.querySelectorAll(css)]);
    const nameOf = (it) => it.getAttribute("aria-label") ?? it.textContent.trim();
    if (kind === "nth") return found.at(wanted) ? [found.at(wanted)] : [];
    if (kind === "visible") return found.filter(seen);
    if (kind === "css") return within(wanted);
    const all = wanted ? within(`${wanted}, [role=${wanted}]`).filter(seen) : within("[aria-label]");
    return all.filter((it) => name === null || nameOf(it) === name);
}, [document])"""
FAULTS = """window.faults = [];
addEventListener("error", ({ message }) => faults.push(message));
addEventListener("unhandledrejection", ({ reason }) => faults.push(String(reason)));
addEventListener("securitypolicyviolation", ({ violatedDirective }) => faults.push(violatedDirective));"""


class RefusedError(Exception):
    pass


class Firefox:
    def __init__(self, program, profile):
        lines = (f"user_pref({json.dumps(name)}, {json.dumps(it)});" for name, it in PREFERENCES.items())
        (profile / "user.js").write_text("\n".join(lines))
        command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            told = profile / "MarionetteActivePort"
            port = wait_for(lambda: told.exists() and told.read_text(), "Firefox to start", 2 * PATIENCE)
            self._socket = socket.create_connection(("127.0.0.1", int(port)), 2 * PATIENCE)
            self._answers, self._numbers = self._socket.makefile("rb"), count()
            self._read()
            self.call("NewSession")
            self.call("SetWindowRect", width=1280, height=900)
        except BaseException:
            self._process.kill()
            raise

    def call(self, command, **parameters):
        message = json.dumps([0, next(self._numbers), f"WebDriver:{command}", parameters]).encode()
        self._socket.sendall(b"%d:%s" % (len(message), message))
        *_, error, result = self._read()
        if error:
            raise RefusedError(error["message"])
        return result.get("value", result) if isinstance(result, dict) else result

    @contextmanager
    def visit(self, link):
        """Opens a tab of its own. A script error after the page has loaded fails the test."""
        first = self.call("GetWindowHandle")
        self.call("SwitchToWindow", handle=self.call("NewWindow", type="tab")["handle"])
        page = Page(self)
        try:
            self.call("Navigate", url=link)
            page.evaluate(f"() => {{ {FAULTS} }}")
            yield page
            assert page.evaluate("faults") == []
        finally:
            page.evaluate("localStorage.clear()")
            self.call("ReleaseActions")
            self.call("CloseWindow")
            self.call("SwitchToWindow", handle=first)

    def close(self):
        self._answers.close()
        self._socket.close()
        self._process.terminate()
        self._process.wait(PATIENCE)

    def _read(self):
        length = b""
        while (digit := self._answers.read(1)).isdigit():
            length += digit
        return json.loads(self._answers.read(int(length)))


class Locator:
    def __init__(self, page, steps):
        self._page, self._steps = page, steps

    def locator(self, css):
        css, visible, _ = css.partition(":visible")
        return self._then(["css", css], *[["visible"]] * bool(visible))

    def get_by_label(self, name, exact=True):
        return self._then(["label", None, name])

    def get_by_role(self, role, name=None, exact=True):
        return self._then(["role", role, name])

    def nth(self, place):
        return self._then(["nth", place])

    first = property(lambda self: self.nth(0))
    last = property(lambda self: self.nth(-1))

    def evaluate_all(self, function, argument=None):
        return self._page.evaluate(
            f"([steps, it]) => ({function})(({FIND})(steps), it)", [self._steps, argument]
        )

    def evaluate(self, function, argument=None):
        wait_for(self.count, self._steps)
        assert self.count() == 1, self._steps
        return self.evaluate_all(f"([node], it) => ({function})(node, it)", argument)

    def count(self):
        return self.evaluate_all("all => all.length")

    def all_text_contents(self):
        return self.evaluate_all("all => all.map(it => it.textContent)")

    def input_value(self):
        return self.evaluate("it => it.value")

    def bounding_box(self):
        wait_for(self._then(["visible"]).count, self._steps)
        return self.evaluate(
            "it => (it.scrollIntoView({block: 'nearest'}), it.getBoundingClientRect().toJSON())"
        )

    def click(self, times=1):
        box = self.bounding_box()
        self._page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, click_count=times)

    def dblclick(self):
        self.click(2)

    def focus(self):
        self.bounding_box()
        self.evaluate("it => it.focus()")

    def press(self, keys):
        self.focus()
        self._page.keyboard.press(keys)

    def fill(self, text):
        if self.evaluate("it => it.type === 'range'"):
            return self._set(text)
        self.press("Control+a")
        return self._page.keyboard.type(text) if text else self._page.keyboard.press("Backspace")

    def select_option(self, value=None, label=None):
        self.bounding_box()
        wanted = (
            "(it, wanted) => [...it.options].find(each => [each.value, each.text].includes(wanted)).value"
        )
        self._set(self.evaluate(wanted, value or label))

    def _set(self, value):
        events = "['input', 'change'].forEach(type => it.dispatchEvent(new Event(type, {bubbles: true})))"
        self.evaluate(f"(it, value) => {{ it.value = value; {events}; }}", value)

    def _then(self, *steps):
        return Locator(self._page, [*self._steps, *steps])


class Page(Locator):
    def __init__(self, firefox):
        super().__init__(self, [])
        self._call = firefox.call
        self.keyboard = SimpleNamespace(
            type=lambda text: self._keys(*([it] for it in text)), press=self._press
        )
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self.mouse = SimpleNamespace(
            move=lambda x, y, steps=1: self._act("pointer", [_move(x, y)]),
            down=lambda: self._act("pointer", [down]),
            up=lambda: self._act("pointer", [up]),
            click=lambda x, y, click_count=1: self._act("pointer", [_move(x, y), *[down, up] * click_count]),
        )

    url = property(lambda self: self._call("GetCurrentURL"))

    def evaluate(self, script, argument=None):
        script = f"const it = ({script}); return typeof it === 'function' ? it(arguments[0]) : it;"
        return self._call("ExecuteScript", script=script, args=[argument])

    def wait_for_function(self, script, arg=None):
        wait_for(lambda: self.evaluate(script, arg), script)

    def reload(self):
        assert self.evaluate("faults") == []
        self._call("Refresh")
        self.evaluate(f"() => {{ {FAULTS} }}")

    def _press(self, keys):
        self._keys(keys.split("+"))

    def _keys(self, *chords):
        halves = (half for it in chords for half in (("keyDown", it), ("keyUp", it[::-1])))
        self._act(
            "key", [{"type": kind, "value": KEYS.get(key, key)} for kind, keys in halves for key in keys]
        )

    def _act(self, device, actions):
        self._call("PerformActions", actions=[{"type": device, "id": device, "actions": actions}])


def _move(x, y):
    return {"type": "pointerMove", "x": round(x), "y": round(y), "duration": 0}


class Expectation:
    def __init__(self, locator):
        self._locator = locator

    def to_have_text(self, text):
        self._until("it.textContent.trim()", lambda all: all == (text if isinstance(text, list) else [text]))

    def to_contain_text(self, text):
        self._until("it.textContent", lambda all: len(all) == 1 and text in all[0])

    def to_have_value(self, value):
        self._until("it.value", [value].__eq__)

    def to_have_attribute(self, name, value):
        self._until(f"it.getAttribute('{name}')", [value].__eq__)

    def to_have_count(self, number):
        self._until("0", lambda all: len(all) == number)

    def to_be_visible(self):
        self._until("it.checkVisibility()", [True].__eq__)

    def to_be_hidden(self):
        self._until("it.checkVisibility()", lambda all: not any(all))

    def to_be_enabled(self):
        self._until("it.disabled", [False].__eq__)

    def _until(self, expression, holds):
        def look():
            return self._locator.evaluate_all(f"all => all.map(it => {expression})")

        try:
            wait_for(lambda: holds(look()))
        except AssertionError:
            raise AssertionError(f"{expression} is still {look()}") from None


def expect(locator):
    """Playwright's `expect`, for a locator of either browser."""
    return Expectation(locator) if isinstance(locator, Locator) else sync_api.expect(locator)
