// Turns the edits of a text box into keys for `type`. A backspace takes back only what has not sounded, so an
// edit further back must not be sent: the words after it would be said twice.

const BACKSPACE = "\b";

export class Typing {
  text = "";
  /** Up to here the text has sounded. */
  said = 0;
  /** What the engine holds after that. */
  held = "";
  /** Whether an edit has cut into what has sounded. */
  broken = false;

  /** The voice has begun this word. */
  heard(word) {
    const start = this.held.indexOf(word);
    if (start < 0) return;
    this.said += start + word.length;
    this.held = this.held.slice(start + word.length);
  }

  /** Follows an edit, and gives `deliver` the keys that make it. False if they could not leave. */
  send(text, deliver) {
    this.#follow(text);
    let gap = "";
    if (this.broken && text.length > this.said) {
      // The end of a word cannot be said alone, so a word that is mended after it has sounded is said anew.
      if (/\S/.test(text[this.said])) this.said = text.slice(0, this.said).search(/\S*$/);
      gap = " ";
    }
    const [held, wanted] = [[...this.held], [...text.slice(this.said)]];
    const same = gap ? 0 : sharedLength(held, wanted);
    const keys = BACKSPACE.repeat(held.length - same) + gap + wanted.slice(same).join("");
    if (keys && !deliver(keys)) return false;
    this.held = wanted.join("");
    if (gap) this.broken = false;
    return true;
  }

  #follow(text) {
    const old = this.text;
    const head = sharedLength(old, text);
    const tail = sharedLength(...[old, text].map((it) => it.slice(head).split("").reverse()));
    this.text = text;
    if (head >= this.said) return;
    if (tail && old.length - tail <= this.said) this.said += text.length - old.length;
    else [this.said, this.broken] = [head, true];
  }
}

function sharedLength(one, other) {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}
