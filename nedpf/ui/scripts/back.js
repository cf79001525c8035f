// Gives the browser's history one entry for each page and case, and tells the server of a step in
// it. `data` has the `label` of the case in use, and the last step that the server has `heard`.
// An entry holds the label, since the address of the user's own case says nothing.

const labelHere = () => history.state?.nedpf;
const parameter = (name, url) => new URL(url, location).searchParams.get(name);

// Streamlit adds an entry whenever the address changes, as on every move of the slider.
const push = history.pushState.bind(history);
history.pushState = (state, unused, url) => {
  const isOtherPage = new URL(url, location).pathname !== location.pathname;
  const isOtherCase = parameter("case", url) !== parameter("case", location);
  if (isOtherPage || (isOtherCase && labelHere() && !step)) push(state, unused, url);
  else history.replaceState(history.state, unused, url);
};

let step = null;
let tell = () => {};
addEventListener("popstate", () => {
  const label = labelHere() ?? parameter("case", location);
  step = label && { label, demand: parameter("demand", location), id: String(Math.random()) };
  if (step) tell("step", step);
});

export default function ({ data: { label, heard }, setStateValue }) {
  tell = setStateValue;
  // Streamlit reruns the page on a step too, and that run still has the case that was left.
  if (step && step.id !== heard) return tell("step", step);
  const isOtherCase = !step && labelHere() && labelHere() !== label;
  if (isOtherCase) push({ nedpf: label }, "");
  else history.replaceState({ ...history.state, nedpf: label }, "");
  step = null;
}
