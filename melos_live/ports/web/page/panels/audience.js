// Only the words and their melody. The address says so, so that a projector can be sent straight there.

import { byId } from "../dom.js";
import { announce } from "../engine/news.js";

const HASH = "#audience";
const POINTER_SHOWN_FOR = 2500;

export const inAudience = () => location.hash === HASH;

export function setAudience(wanted) {
  history.replaceState(null, "", location.pathname + location.search + (wanted ? HASH : ""));
  show();
  // An iPhone has no full screen, and any browser may refuse it. The view works without.
  if (wanted) document.documentElement.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) document.exitFullscreen();
  if (!wanted) byId("audience").focus();
}

export function startAudience() {
  byId("audience").addEventListener("click", () => setAudience(true));
  byId("leave").addEventListener("click", () => setAudience(false));
  addEventListener("hashchange", show);
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || setAudience(false));
  let resting = null;
  for (const type of ["pointermove", "pointerdown"]) {
    byId("stage").addEventListener(type, () => {
      byId("stage").classList.add("pointed");
      clearTimeout(resting);
      resting = setTimeout(() => byId("stage").classList.remove("pointed"), POINTER_SHOWN_FOR);
    });
  }
  show();
}

function show() {
  document.body.classList.toggle("audience", inAudience());
  announce({ type: "view" });
}
