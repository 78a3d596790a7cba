// Elements are only ever built from nodes and strings, so no text can turn into markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children);
  return made;
}

export const isPressed = (button) => button.getAttribute("aria-pressed") === "true";

export const setPressed = (button, pressed) =>
  button.setAttribute("aria-pressed", pressed === "mixed" ? pressed : Boolean(pressed));

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Marks the one of these buttons that has this value. */
export function pressOnly(parent, value) {
  for (const button of parent.children) setPressed(button, button.value === value);
}
