// Keys for the whole page. Only panic, Escape and the page keys act while something is being typed.

import { byId } from "../dom.js";
import { send } from "../engine/state.js";
import { inAudience, setAudience } from "./audience.js";
import { showPane } from "./panes.js";
import { stepScene } from "./scenes.js";

const TYPED_IN = "textarea, input:not([type=range])";

const tap = () => byId("tap").disabled || send("tap");
const click = (id) => () => byId(id).click();

function write() {
  showPane("speak");
  byId("text").focus();
}

const KEYS = {
  t: tap,
  a: () => setAudience(!inAudience()),
  s: click("sound"),
  f: click("freeze"),
  "/": write,
};
// A page-turning pedal sends these.
const PAGE_KEYS = { PageDown: () => stepScene(1), PageUp: () => stepScene(-1) };

export function startKeys() {
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (key === "." && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      byId("panic").click();
    } else if (key === "Escape") {
      if (inAudience()) setAudience(false);
      else target.blur();
    } else if (!event.defaultPrevented && actionOf(event)) {
      event.preventDefault();
      if (!event.repeat) actionOf(event)();
    }
  });
  // Firefox presses the button that has the focus when Space comes up.
  addEventListener("keyup", (event) => actionOf(event) === tap && event.preventDefault());
}

function actionOf({ key = "", target, ctrlKey, metaKey, altKey, shiftKey }) {
  if (ctrlKey || metaKey || altKey) return null;
  if (Object.hasOwn(PAGE_KEYS, key)) return PAGE_KEYS[key];
  if (target.matches(TYPED_IN)) return null;
  // In tap mode Space taps, whatever was touched last.
  if (key === " ") return byId("tap").disabled ? null : tap;
  if (target.matches("select")) return null;
  if (shiftKey && key.toLowerCase() === "r") return click("record");
  return /^[1-9]$/.test(key)
    ? () => byId("readings").querySelectorAll("button")[key - 1]?.click()
    : KEYS[key.toLowerCase()];
}
