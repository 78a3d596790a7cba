// A touch screen shows no scroll bars, so a list that goes on past its edge gets a button there.

import { element } from "../dom.js";

const SLACK = 6; // Pixels.

export function offerMore(list) {
  const button = element("button", { className: "more", hidden: true, tabIndex: -1, onclick: scroll });
  button.setAttribute("aria-label", "Show more");
  let way = null;

  function scroll() {
    const [left, top] = [list.clientWidth * 0.8, list.clientHeight * 0.8];
    const step = {
      down: { top },
      right: { left },
      up: { top: -list.scrollTop },
      left: { left: -list.scrollLeft },
    };
    list.scrollBy({ ...step[way], behavior: "smooth" });
  }

  function show() {
    const {
      offsetLeft: x,
      offsetTop: y,
      offsetWidth: width,
      offsetHeight: height,
      scrollLeft,
      scrollTop,
    } = list;
    const room = {
      down: list.scrollHeight - list.clientHeight - scrollTop,
      right: list.scrollWidth - list.clientWidth - scrollLeft,
      up: scrollTop,
      left: scrollLeft,
    };
    way = Object.keys(room).find((side) => room[side] > SLACK);
    button.hidden = !way;
    button.dataset.way = way;
    const middle = [x + width / 2, y + height / 2];
    const place = { down: [middle[0], y + height], up: [middle[0], y], right: [x + width, middle[1]] }[way];
    const [left, top] = place ?? [x, middle[1]];
    Object.assign(button.style, { left: `${left}px`, top: `${top}px` });
  }

  list.after(button);
  list.addEventListener("scroll", show);
  const sizes = new ResizeObserver(show);
  for (const node of [list, list.closest("section")]) sizes.observe(node);
  new MutationObserver(show).observe(list, { childList: true });
}
