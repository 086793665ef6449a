// The server holds the bench's state and draws it. This shows each new view, and sends the keys.
const BOUNCE_MS = 300;
const LINE_END_MS = 100;
const FIRST_REPEAT_MS = 1100;
const SLOWEST_REPEAT_MS = 550;
const SILENCE_MS = 12000;
const view = document.getElementById("view");
const entry = document.getElementById("entry");
const offline = document.getElementById("offline");
const state = (root = view) => root.querySelector("#state").dataset;

let queue = Promise.resolve();
let pending = 0;
let last = { key: "", time: -Infinity };
let tapped = -Infinity;
let silence;
let pedal = { time: -Infinity, isHeld: false, doubt: null };
// A scan that was under way when the page opened has lost its first characters.
const opened = performance.now();
let isCut = Boolean(entry.value);

function show(html) {
  const fresh = document.createElement("template");
  fresh.innerHTML = html;
  if (Number(state(fresh.content).version) <= Number(state().version)) return;
  const wasIdle = state().stage === "idle";
  view.replaceChildren(fresh.content);
  if (state().stage === "idle" && !wasIdle) location.reload();
  settle();
}

function settle() {
  entry.placeholder = state().prompt;
  const telling = view.querySelector(".verdict .results .failed") ?? view.querySelector(".results > :last-child");
  telling?.scrollIntoView({ block: "nearest" });
  if (!document.activeElement.matches("input")) entry.focus();
}

// Actions go one at a time, each with the turn that the one before it left.
function send(action, fields = {}) {
  const key = JSON.stringify([action, fields]);
  const isSwitch = action === "enter" && !fields.text;
  // A switch that bounces, or a scanner's second line end, must not fill the next position.
  const since = performance.now() - last.time;
  if ((key === last.key && since < BOUNCE_MS) || (isSwitch && (pending || since < LINE_END_MS))) return;
  last = { key, time: performance.now() };
  pending += 1;
  queue = queue.then(async () => {
    try {
      const body = new URLSearchParams({ ...fields, turn: state().turn });
      const response = await fetch(`/bench/${action}`, { method: "POST", body, headers: { "X-Fragment": "1" } });
      if (response.redirected) location.assign(response.url);
      else if (response.ok) show(await response.text());
      else view.querySelector(".notices").innerHTML = await response.text();
    } catch {
      offline.hidden = false;
    } finally {
      pending -= 1;
    }
  });
}

// Some foot switches and remote desktops repeat a held Enter as separate presses. The first repeat looks like a quick
// second press, until the next one follows it.
function sendSwitch() {
  const since = performance.now() - pedal.time;
  const isHeld = Boolean(pedal.doubt) || since < (pedal.isHeld ? SLOWEST_REPEAT_MS : BOUNCE_MS);
  clearTimeout(pedal.doubt);
  pedal = { time: performance.now(), isHeld, doubt: null };
  if (isHeld) return;
  if (since > FIRST_REPEAT_MS) return send("enter", { text: "" });
  const { turn } = state();
  pedal.doubt = setTimeout(() => {
    pedal.doubt = null;
    if (state().turn === turn) send("enter", { text: "" });
  }, SLOWEST_REPEAT_MS);
}

function sendEntry() {
  const text = entry.value;
  entry.value = "";
  entry.inputMode = "none";
  if (isCut && text) complain(view.querySelector(".notices"), entry.dataset.cut);
  else if (!text && ["measure", "master"].includes(state().stage)) sendSwitch();
  else send("enter", { text });
  isCut = false;
}

view.addEventListener("click", (event) => {
  const button = event.target.closest("[data-action]");
  if (!button) return;
  if (event.isTrusted) {
    // The second of a double tap would land on whatever the next step has in that place.
    if (event.timeStamp - tapped < BOUNCE_MS) return;
    tapped = event.timeStamp;
  }
  const { action, text, index } = button.dataset;
  if (action === "enter" && !text) sendEntry();
  else send(action, index ? { index } : text ? { text } : {});
  entry.focus();
});

document.addEventListener("keydown", (event) => {
  if (event.key?.length === 1 && !entry.value) isCut = event.timeStamp < opened + LINE_END_MS;
  if (event.target.matches("form *") || event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.target === entry && (event.key === "Enter" || (event.key === "Tab" && entry.value))) {
    event.preventDefault();
    if (!event.repeat) sendEntry();
  } else if (event.key === "Escape" && entry.value) {
    entry.value = "";
  } else if (/^(F2|F4|F8|F9|F10|Escape)$/.test(event.key)) {
    event.preventDefault();
    if (!event.repeat) queue.then(() => view.querySelector(`[data-key="${event.key}"]`)?.click());
  } else if (event.key.length === 1 && event.key !== " ") {
    entry.focus();
  }
});

// The field always has the focus, so a tablet's keyboard comes up only when it is tapped.
entry.addEventListener("pointerdown", () => (entry.inputMode = "text"));

function heard() {
  offline.hidden = true;
  clearTimeout(silence);
  silence = setTimeout(() => (offline.hidden = false), SILENCE_MS);
}

const events = new EventSource("/bench/events");
events.addEventListener("alive", heard);
events.addEventListener("message", (event) => {
  heard();
  show(event.data);
});
events.addEventListener("error", () => {
  offline.hidden = false;
  state().version = 0; // the next run counts from its clock, which may have been set back
  // It was answered, but not with events: the session has ended.
  if (events.readyState === EventSource.CLOSED) setTimeout(() => location.reload(), 2000);
});
settle();
document.fonts.ready.then(settle);
