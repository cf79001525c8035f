// A table takes a moment to open a cell's field, and to take the focus back from it. It drops the
// keys that are pressed meanwhile, which turns 10 into 1. So they wait, and are then played in turn.

const GRID = '[data-testid="data-grid-canvas"]';
const FIELD = ".gdg-clip-region :is(input, textarea)";
// A cell that cannot be typed in opens no field. Frames, unlike time, wait for a busy page.
const PATIENCE_FRAMES = 60;

let waiting = null;

export default function () {
  // Streamlit may load this module again on another page.
  if (globalThis.nedpfHoldsKeys) return;
  globalThis.nedpfHoldsKeys = true;
  addEventListener("keydown", onKey, true);
}

function onKey(event) {
  if (!event.isTrusted || event.ctrlKey || event.metaKey || event.isComposing) return;
  if (waiting) {
    hold(event);
  } else if (focusAfter(event) === GRID) {
    waiting = [];
    hold(event);
    playAfter(null);
  } else if (focusAfter(event) === FIELD) {
    waiting = [];
    playAfter(FIELD);
  }
}

function hold(event) {
  event.preventDefault();
  event.stopPropagation();
  waiting.push(event);
}

// Where this key is about to send the focus, if anywhere.
function focusAfter({ key, shiftKey }) {
  if (key === "Enter" && shiftKey) return null;
  if (hasFocus(GRID) && /^([\p{L}\p{N}.,+-]|Enter)$/u.test(key)) return FIELD;
  if (hasFocus(FIELD) && ["Tab", "Enter", "Escape"].includes(key)) return GRID;
  return null;
}

async function playAfter(place) {
  await focusOn(place);
  // The table sets a timer at each key. One that is still due when Tab comes discards the cell.
  await new Promise((resolve) => setTimeout(resolve));
  while (waiting.length) {
    const event = waiting.shift();
    const next = focusAfter(event);
    play(event);
    await focusOn(next);
  }
  waiting = null;
}

function play({ key, code, keyCode, shiftKey }) {
  if (hasFocus(FIELD) && key.length === 1) {
    document.execCommand("insertText", false, key);
  } else if (hasFocus(FIELD) && key === "Backspace") {
    document.execCommand("delete");
  } else {
    const options = { key, code, keyCode, shiftKey, bubbles: true, cancelable: true };
    document.activeElement.dispatchEvent(new KeyboardEvent("keydown", options));
  }
}

async function focusOn(place) {
  for (let frame = 0; frame < PATIENCE_FRAMES; frame++) {
    await new Promise(requestAnimationFrame);
    if (!place || hasFocus(place)) return;
  }
}

function hasFocus(place) {
  // The grid has the focus a little before it has closed the field and moved on.
  if (place === GRID && document.querySelector(FIELD)) return false;
  return Boolean(document.activeElement?.closest(place));
}
