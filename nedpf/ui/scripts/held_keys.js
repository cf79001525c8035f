// A table takes a moment to open a cell's field, and to take the focus back from it. It drops the
// keys that are pressed meanwhile, which turns 10 into 1. So they wait, and are then played in turn.

const GRID = '[data-testid="data-grid-canvas"]';
const FIELD = ".gdg-clip-region :is(input, textarea)";
// A cell that cannot be typed in opens no field.
const PATIENCE_MS = 1000;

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
    event.preventDefault();
    event.stopPropagation();
    waiting.push(event);
  } else if (focusAfter(event)) {
    waiting = [];
    playAfter(focusAfter(event));
  }
}

// Where this key is about to send the focus, if anywhere.
function focusAfter({ key }) {
  if (hasFocus(GRID) && /^([\p{L}\p{N}.,+-]|Enter)$/u.test(key)) return FIELD;
  if (hasFocus(FIELD) && ["Tab", "Enter", "Escape"].includes(key)) return GRID;
  return null;
}

async function playAfter(place) {
  await focusOn(place);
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
  const givenUpMs = performance.now() + PATIENCE_MS;
  do {
    await new Promise(requestAnimationFrame);
  } while (place && !hasFocus(place) && performance.now() < givenUpMs);
}

function hasFocus(place) {
  // The grid has the focus a little before it has closed the field and moved on.
  if (place === GRID && document.querySelector(FIELD)) return false;
  return Boolean(document.activeElement?.closest(place));
}
