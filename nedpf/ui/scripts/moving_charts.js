// Draws new figures in the charts that Streamlit built. `data` holds their JSON, by chart key.

const PATIENCE_MS = 2000;

let stop = () => {};

export default function ({ data, setTriggerValue }) {
  stop();
  const revision = String(Math.random());
  const keys = Object.keys(data);
  const isCurrent = (key) => chartOf(key)?.layout?.meta === revision;
  // Streamlit does not promise to share its Plotly. Without it, the server goes the slow way.
  const timer = setTimeout(() => setTriggerValue("failure", true), PATIENCE_MS);
  const catchUp = () => {
    for (const key of keys) {
      if (!isCurrent(key)) redraw(chartOf(key), data[key], revision);
    }
    if (keys.every(isCurrent)) clearTimeout(timer);
  };
  catchUp();

  // Streamlit goes back to its own figure on a resize or a change of theme, and may still be
  // building the chart. An observer is called before the browser paints either.
  const observer = new MutationObserver(catchUp);
  observer.observe(document.body, { subtree: true, childList: true, attributes: true });
  stop = () => {
    observer.disconnect();
    clearTimeout(timer);
  };
  return stop;
}

function chartOf(key) {
  return document.querySelector(`.st-key-${key} .js-plotly-plot`);
}

function redraw(chart, text, revision) {
  if (!chart?.layout) return;
  const figure = JSON.parse(text);
  // These three are Streamlit's: the theme, and the room that the chart has.
  const { template, width, height } = chart.layout;
  const layout = { ...figure.layout, template, width, height, meta: revision };
  globalThis.Plotly?.react(chart, figure.data, layout);
}
