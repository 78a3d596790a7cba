// A button for each scene. After Store, the next one touched is written over or deleted.

import { glideSeconds } from "../controls/glide.js";
import { byId, element, isPressed, setPressed } from "../dom.js";
import { engineTime } from "../engine/clock.js";
import { sendTo } from "../engine/connection.js";
import { on } from "../engine/news.js";
import { MAIN } from "../engine/state.js";

const [list, store, form, forget] = ["scene-list", "store", "new-scene", "forget"].map(byId);
const [entry] = form.elements;
let scenes = { names: [], current: null };

/** Recalls the next scene, or with -1 the one before. */
export function stepScene(step) {
  const name = scenes.names[scenes.names.indexOf(scenes.current) + step];
  if (name) recall(name);
}

export function startScenes() {
  on("scenes", show);
  store.addEventListener("click", () => setStoring(!isPressed(store)));
  forget.addEventListener("click", () => setPressed(forget, !isPressed(forget)));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    edit("store", entry.value.trim() || entry.placeholder);
  });
}

const recall = (name) => sendTo(MAIN, "recall", name, glideSeconds());

function edit(command, name) {
  if (sendTo(MAIN, command, name)) setStoring(false);
}

function setStoring(storing) {
  setPressed(store, storing);
  list.classList.toggle("storing", storing);
  form.hidden = !storing;
  form.reset();
  setPressed(forget, false);
  // On a tablet the keyboard would cover the scenes.
  if (storing && matchMedia("(pointer: fine)").matches) entry.focus();
}

function show(message) {
  const { names, current, seconds, time } = message;
  // Buttons that stay are left alone, so that the keyboard keeps its place.
  if (names.join("\n") !== scenes.names.join("\n")) list.replaceChildren(...names.map(buttonOf));
  scenes = message;
  let number = names.length + 1;
  while (names.includes(`scene-${number}`)) number++;
  entry.placeholder = `scene-${number}`;
  for (const button of list.children) {
    setPressed(button, button.value === current);
    for (const animation of button.getAnimations()) animation.cancel();
    if (button.value !== current) continue;
    const timing = { duration: seconds * 1000, delay: Math.min(time - engineTime(), 0) * 1000 };
    button.animate({ backgroundSize: ["0% 100%", "100% 100%"] }, timing);
    list.scrollTo(button.offsetLeft - list.clientWidth / 2, button.offsetTop - list.clientHeight / 2);
  }
}

function buttonOf(name, place) {
  const onclick = () =>
    isPressed(store) ? edit(isPressed(forget) ? "forget" : "store", name) : recall(name);
  return element("button", { value: name, onclick }, element("small", {}, String(place + 1)), name);
}
