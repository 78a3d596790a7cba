// A button for each scene. After Store, the next one touched is written over or deleted.

import { glideSeconds } from "../controls/glide.js";
import { byId, element, isPressed, setPressed } from "../dom.js";
import { engineTime } from "../engine/clock.js";
import { sendTo } from "../engine/connection.js";
import { on } from "../engine/news.js";
import { MAIN } from "../engine/state.js";

const DOUBLE_TAP = { milliseconds: 700, pixels: 40 };

const [list, store, form, forget] = ["scene-list", "store", "new-scene", "forget"].map(byId);
const [entry] = form.elements;
const question = byId("replace-scene");
let scenes = { names: [], current: null };
let damage = {};
let lastEdit = null; // The click that made it.

/** Recalls the next scene, or with -1 the one before. */
export function stepScene(step) {
  const name = scenes.names[scenes.names.indexOf(scenes.current) + step];
  if (name) recall(name);
}

export function startScenes() {
  const [, replace, keep] = question.children;
  const newName = () => entry.value.trim().split(/\s+/).join(" ") || entry.placeholder;
  on("scenes", show);
  on("damage open", (message) => {
    damage = message;
    showDamage();
  });
  byId("scenes").addEventListener("click", dropSecondTap, { capture: true });
  store.addEventListener("click", () => setStoring(!isPressed(store)));
  forget.addEventListener("click", () => setPressed(forget, !isPressed(forget)));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!scenes.names.includes(newName())) return edit("store", newName());
    question.firstElementChild.textContent = `There is a scene “${newName()}” already.`;
    ask(true);
    keep.focus();
  });
  replace.addEventListener("click", () => edit("store", newName()));
  keep.addEventListener("click", () => {
    ask(false);
    entry.select();
  });
}

const recall = (name) => sendTo(MAIN, "recall", name, glideSeconds());

/** An edit moves other buttons under the finger, which the second half of a double tap would press. */
function dropSecondTap(click) {
  const soon = click.detail && click.timeStamp - lastEdit?.timeStamp < DOUBLE_TAP.milliseconds;
  if (soon && Math.hypot(click.x - lastEdit.x, click.y - lastEdit.y) < DOUBLE_TAP.pixels) {
    click.stopPropagation();
    click.preventDefault();
  } else if (
    isPressed(store) &&
    click.target.closest(":is(#scene-list, #new-scene, #replace-scene) button")
  ) {
    lastEdit = click;
  }
}

function edit(command, name) {
  if (sendTo(MAIN, command, name)) setStoring(false);
}

function ask(asking) {
  [question.hidden, form.hidden] = [!asking, asking];
}

function showDamage() {
  const [line, damaged] = [byId("scene-damage"), Object.entries(damage.scenes ?? {})];
  line.textContent = damage.file ?? damaged[0]?.[1] ?? "";
  for (const button of list.children) {
    button.title = damaged.find(([name]) => name === button.value)?.[1] ?? "";
    button.classList.toggle("damaged", Boolean(button.title));
  }
}

function setStoring(storing) {
  setPressed(store, storing);
  list.classList.toggle("storing", storing);
  [question.hidden, form.hidden] = [true, !storing];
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
  showDamage();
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
