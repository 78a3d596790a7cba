// How long a scene, and if wanted a fader, takes to arrive.

import { byId, isPressed, setPressed } from "../dom.js";
import { tabMemory } from "../memory.js";

const SECONDS = [0, 1, 2, 4, 8, 15, 30, 60, 120];

const [menu, faders] = ["glide", "glide-faders"].map(byId);

export const glideSeconds = () => Number(menu.value);

/** The atoms to add after a fader's value. */
export const faderGlide = () => (isPressed(faders) && glideSeconds() ? [glideSeconds()] : []);

export function startGlide() {
  menu.append(...SECONDS.map((seconds) => new Option(seconds ? `glide ${seconds} s` : "at once", seconds)));
  menu.value = tabMemory.recall("glide", 0);
  setPressed(faders, tabMemory.recall("glide faders", false));
  function change() {
    faders.disabled = !glideSeconds();
    tabMemory.keep("glide", glideSeconds());
    tabMemory.keep("glide faders", isPressed(faders));
  }
  menu.addEventListener("change", change);
  faders.addEventListener("click", () => {
    setPressed(faders, !isPressed(faders));
    change();
  });
  change();
}
