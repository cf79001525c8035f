// A click outside a field ends the edit in it. If that click also asks for a file or another page,
// or sends a form, it races the edit: the file is gone, or the edit is. So it waits its turn.

const RACERS = [
  '[data-testid="stDownloadButton"] button',
  '[data-testid="stTopNavLink"]',
  '[data-testid="stForm"]:has([data-testid="stDataFrame"]) [data-testid="stFormSubmitButton"] button',
].join(",");
const RUNNING = '[data-test-script-state]:not([data-test-script-state="notRunning"])';
// A table sends its edit up to 150 ms late.
const LEAST_WAIT_MS = 300;
// By then a long run has taken the edit.
const MOST_WAIT_FOR_A_PAGE_MS = 1500;
// A file is lost if its button is drawn again, which a busy server may be slow to do.
const MOST_WAIT_FOR_A_FILE_MS = 5000;

let editedAt = -Infinity;

export default function () {
  // Streamlit may load this module again on another page.
  if (globalThis.nedpfHoldsClicks) return;
  globalThis.nedpfHoldsClicks = true;
  addEventListener("pointerdown", noteEdit, true);
  addEventListener("keydown", noteEdit, true);
  addEventListener("click", hold, true);
}

function noteEdit(event) {
  const isTyping = document.activeElement?.matches("input, textarea");
  if (isTyping || event.target.closest?.('[data-testid="stDataFrame"]')) {
    editedAt = performance.now();
    // On a busy machine the table handles this event, and starts its own timer, a good deal later.
    requestAnimationFrame(() => setTimeout(() => (editedAt = performance.now())));
  }
}

function mustWait(target) {
  const waitedMs = performance.now() - editedAt;
  const mostMs = target.matches("button") ? MOST_WAIT_FOR_A_FILE_MS : MOST_WAIT_FOR_A_PAGE_MS;
  return waitedMs < LEAST_WAIT_MS || (waitedMs < mostMs && document.querySelector(RUNNING));
}

async function hold(event) {
  const target = event.target.closest?.(RACERS);
  const opensTab = event.ctrlKey || event.metaKey || event.shiftKey;
  if (!target || !event.isTrusted || opensTab || !mustWait(target)) return;
  event.preventDefault();
  event.stopPropagation();
  while (mustWait(target)) await new Promise((resolve) => setTimeout(resolve, 30));
  const isSame = (other) => other.textContent === target.textContent;
  (target.isConnected ? target : [...document.querySelectorAll(RACERS)].find(isSame))?.click();
}
