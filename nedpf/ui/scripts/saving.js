// Says under a table that an edit is still on its way. The server draws nothing until it is done.

const TABLE = '[data-testid="stDataFrame"], .gdg-clip-region';
const APP = '[data-testid="stApp"]';

export default function ({ parentElement }) {
  const line = parentElement.querySelector("small") ?? document.createElement("small");
  line.role = "status";
  parentElement.append(line);
  const app = document.querySelector(APP);
  const show = () => {
    const isRunning = app.dataset.testScriptState !== "notRunning";
    const isEditing = line.textContent || document.activeElement?.closest(TABLE);
    line.textContent = isRunning && isEditing ? "Saving the edit…" : "";
  };
  const watcher = new MutationObserver(show);
  watcher.observe(app, { attributeFilter: ["data-test-script-state"] });
  return () => watcher.disconnect();
}
