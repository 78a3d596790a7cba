// Which styles are on each pad, and where. There are too many for one.

import { lastingMemory } from "../memory.js";
import { emptiestPlace } from "./blend.js";

const CENTRE = "neutral";
const MOST_ON_A_RING = 9;
// Clockwise from the top left, the most aroused at the top.
const EMOTIONS = ["anger", "joy", "fear", "sadness", "boredom", "disgust"];
// Neighbours are alike, so that a drag across the pad is plain to hear.
const GENRES = ["sermon", "political", "sport", "advert", "journal", "radio", "conversation", "lecture"];

/** `key` is where an arrangement is kept. Genres has the key of the time when there was one pad. */
export const BANKS = {
  Emotions: { key: "pad.1.emotions", of: (names) => EMOTIONS.filter((name) => names.includes(name)) },
  Genres: { key: "pad.1", of: (names) => GENRES.filter((name) => names.includes(name)) },
  Voices: {
    key: "pad.1.voices",
    of: (names) => names.filter((name) => ![CENTRE, ...EMOTIONS, ...GENRES].includes(name)),
  },
};

export function loadLayout(bank, names) {
  const isPlace = (place) => place?.length === 2 && [...place].every((value) => value >= 0 && value <= 1);
  const kept = lastingMemory
    .recall(BANKS[bank].key, [])
    .filter((entry) => names.includes(entry?.[0]) && isPlace(entry[1]));
  return kept.length ? new Map(kept) : firstLayout(BANKS[bank].of(names), names.includes(CENTRE));
}

export const saveLayout = (bank, layout) => lastingMemory.keep(BANKS[bank].key, [...layout]);

function firstLayout(names, centred) {
  const layout = new Map(centred ? [[CENTRE, [0.5, 0.47]]] : []);
  const ring = names.slice(0, MOST_ON_A_RING);
  ring.forEach((name, place) => {
    const angle = (2 * Math.PI * (place - 0.5)) / ring.length;
    layout.set(name, [0.5 + 0.37 * Math.sin(angle), 0.47 - 0.41 * Math.cos(angle)]);
  });
  for (const name of names.slice(MOST_ON_A_RING)) layout.set(name, emptiestPlace(layout));
  return layout;
}
