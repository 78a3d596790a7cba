// The lines behind the music, and the playhead.

const NAMES = { 0: "C", 2: "D", 4: "E", 5: "F", 7: "G", 9: "A", 11: "B" };

export const MARGIN = 42; // Pixels for the names of notes.

export function paintStaff(pen, camera, font, bottom) {
  const semitone = camera.y(0) - camera.y(1);
  const [lowest, highest] = [
    camera.low - (2 * camera.em) / semitone,
    camera.high + (3 * camera.em) / semitone,
  ];
  pen.font = `11px ${font}`;
  pen.textAlign = "left";
  for (let note = Math.max(Math.floor(lowest), 0); note <= highest; note++) {
    const name = NAMES[note % 12];
    const y = Math.round(camera.y(note));
    if (!name || y < 10 || y > bottom - 10 || (semitone < 5 && name !== "C")) continue;
    pen.fillStyle = name === "C" ? "#ffffff1c" : "#ffffff0a";
    pen.fillRect(MARGIN, y, camera.width, 1);
    pen.fillStyle = "#7d8494";
    if (semitone > 12 || (name === "C" && semitone > 1.1) || (name === "G" && semitone > 5)) {
      pen.fillText(`${name}${Math.floor(note / 12) - 1}`, 18, y + 4);
    }
  }
}

export function paintPlayhead(pen, camera) {
  const light = pen.createLinearGradient(0, 0, 0, camera.height);
  light.addColorStop(0, "#ffffff00");
  light.addColorStop(0.5, "#ffffff55");
  light.addColorStop(1, "#ffffff00");
  pen.fillStyle = light;
  pen.fillRect(camera.playhead - 0.5, 0, 1, camera.height);
}

/** Lets what has been painted so far fade out towards both edges. */
export function fadeEdges(pen, { width, height, playhead }, margin) {
  pen.save();
  pen.globalCompositeOperation = "destination-out";
  for (const [edge, inner] of [
    [margin, margin + playhead * 0.2],
    [width, width * 0.95],
  ]) {
    const fade = pen.createLinearGradient(edge, 0, inner, 0);
    fade.addColorStop(0, "#000");
    fade.addColorStop(1, "#0000");
    pen.fillStyle = fade;
    pen.fillRect(inner, 0, (edge > inner ? width : 0) - inner, height);
  }
  pen.restore();
}
