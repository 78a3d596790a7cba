// Keeps the screen from going dark in mid-performance.

import { element } from "../dom.js";

export function startAwake() {
  const stayAwake = navigator.wakeLock ? lock() : playVideo();
  // Either is given up when the page is hidden, and may be refused before the first touch.
  const renew = () => document.hidden || stayAwake().catch(() => {});
  document.addEventListener("visibilitychange", renew);
  addEventListener("pointerup", renew);
  renew();
}

function lock() {
  let held = null;
  return async () => {
    if (!held || held.released) held = await navigator.wakeLock.request("screen");
  };
}

/** Over plain HTTP there is no wake lock, but a browser stays awake for a live video that fills its window. */
function playVideo() {
  const canvas = element("canvas", { width: 2, height: 2 });
  const pen = canvas.getContext("2d");
  const video = element("video", { id: "awake", muted: true, playsInline: true, "aria-hidden": true });
  video.srcObject = canvas.captureStream?.() ?? null;
  document.body.prepend(video);
  return () => {
    pen.fillRect(0, 0, 2, 2);
    return video.play();
  };
}
