// The socket to the engine, opened again whenever it is lost.

import { localTime } from "./clock.js";
import { announce, complain, on } from "./news.js";

const CHECK_EVERY = 2000;
const SILENT_CHECKS = 3;
const FIRST_RETRY = 250;
const SLOWEST_RETRY = 3000;

let socket = null;
let retry = FIRST_RETRY;
const afterReceipt = new Map(); // By id.

export const newId = () => Math.random().toString(36).slice(2) + Date.now().toString(36);

function post(request) {
  if (socket?.readyState !== WebSocket.OPEN) return false;
  socket.send(JSON.stringify(request));
  return true;
}

/** False if it could not leave. Nothing is kept for later: a cue that comes late is worse than none. */
export function deliver(request) {
  if (post(request)) {
    announce({ type: "sent", name: request.send?.[1] ?? "type" });
    return true;
  }
  complain("Nothing was sent: the engine is not connected. Check that melos serve is running.");
  return false;
}

export const sendTo = (voice, name, ...atoms) => deliver({ send: [voice, name, ...atoms] });

/** Calls `then` once the engine has answered all that was sent so far, or is out of reach. */
export function whenAnswered(then) {
  const id = newId();
  if (post({ id })) afterReceipt.set(id, then);
  else then();
}

on("received lost", ({ type, id }) => {
  for (const [awaited, then] of afterReceipt)
    if ((awaited === id || type === "lost") && afterReceipt.delete(awaited)) then();
});

export function connect() {
  socket = new WebSocket(`ws://${location.host}/socket${location.search}`);
  let silence = 0;
  let early = []; // What comes before the clock is known.
  // A Wi-Fi link can die without closing.
  const watch = setInterval(() => (++silence > SILENT_CHECKS ? lose() : askTime()), CHECK_EVERY);

  function lose() {
    clearInterval(watch);
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
    announce({ type: "lost" });
    if (early) askWhy();
    setTimeout(connect, retry);
    retry = Math.min(retry * 2, SLOWEST_RETRY);
  }

  socket.onopen = () => {
    announce({ type: "open" });
    askTime();
  };
  socket.onclose = lose;
  socket.onmessage = ({ data }) => {
    const messages = JSON.parse(data);
    silence = 0;
    if (!early) return messages.forEach(announce);
    if (messages[0].type !== "clock") return early.push(...messages);
    [...messages, ...early, { type: "ready" }].forEach(announce);
    early = null;
    retry = FIRST_RETRY;
    // The first answer waited behind the page's loading.
    for (const delay of [50, 150, 400]) setTimeout(askTime, delay);
  };
}

function askTime() {
  post({ clock: localTime() });
}

/** A browser hides why a socket was refused, but not why a plain request was. */
async function askWhy() {
  const answer = await fetch(`/socket${location.search}`).catch(() => null);
  if ([403, 503].includes(answer?.status)) announce({ type: "refused", reason: await answer.text() });
}
