// What outlives a reload. A browser may refuse to keep anything, and what it kept may be damaged.

function memoryOf(storage) {
  return {
    /** What was kept under this key, if it is of the same kind as `usual`. */
    recall(key, usual) {
      try {
        const kept = JSON.parse(storage().getItem(`melos.${key}`));
        return kept?.constructor === usual.constructor ? kept : usual;
      } catch {
        return usual;
      }
    },
    keep(key, value) {
      try {
        storage().setItem(`melos.${key}`, JSON.stringify(value));
      } catch {
        // It lasts until the page is closed.
      }
    },
  };
}

/** For this tab alone, so that a projector's window does not take over the performer's voice or sound. */
export const tabMemory = memoryOf(() => sessionStorage);

export const lastingMemory = memoryOf(() => localStorage);
