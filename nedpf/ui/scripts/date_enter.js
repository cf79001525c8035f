// Streamlit takes a typed date only on a click elsewhere, so Enter stands for one.

addEventListener(
  "keydown",
  ({ key, target }) => {
    if (key !== "Enter" || !target.matches?.("[data-testid=stDateInput] [role=spinbutton]")) return;
    document.body.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    document.body.click();
  },
  true,
);

export default function () {}
