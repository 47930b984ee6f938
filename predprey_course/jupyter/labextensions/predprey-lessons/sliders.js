// Touching a slider selects its cell. Shift+Enter would then run the cell again, which puts the
// sliders back where they began. So after a touch it only moves on. To run the cell, click its code.

export function keepSlidersOnShiftEnter(NotebookActions, notebooks) {
  let touched = null; // the output area that was last used, if it holds sliders

  function noteTouch({ target }) {
    const output = target.closest?.(".jp-OutputArea");
    touched = output?.querySelector(".pp-live") ? output : null;
  }

  function onKey(event) {
    if (event.key !== "Enter" || !event.shiftKey) return;
    const notebook = notebooks.currentWidget?.content;
    const output = notebook?.activeCell?.outputArea?.node;
    const inOutput = output?.contains(event.target) && output.querySelector(".pp-live");
    const justTouched = output && output === touched && notebook.mode === "command";
    touched = null;
    if (!notebook?.node.contains(event.target) || !(inOutput || justTouched)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    NotebookActions.selectBelow(notebook);
    notebook.activeCell.node.focus();
  }

  window.addEventListener("pointerdown", noteTouch, { capture: true, passive: true });
  window.addEventListener("keydown", onKey, { capture: true });
  notebooks.activeCellChanged.connect((_, cell) => {
    if (cell?.outputArea?.node !== touched) touched = null;
  });
}
