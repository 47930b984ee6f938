// Return to the cell where the learner stopped. JupyterLab reopens each notebook at its top.

import { LEARNER_ACTS, usesTheCourse } from "./lessons.js";

const HOLDING_TIME = 30000; // milliseconds in which formulas and sliders have surely been drawn
const HOLDING_INTERVAL = 200; // milliseconds
const SLACK = 2; // pixels

// The cells above are still being drawn, and push this one away as they grow. So keep it at the
// top, until the learner does anything.
function holdAtTheTop(notebook, cell) {
  const top = (node) => node.getBoundingClientRect().top;

  function hold() {
    if (notebook.isDisposed || notebook.activeCell !== cell) return release();
    if (!notebook.isVisible) return;
    if (!cell.node.offsetHeight) {
      // JupyterLab has not put the cell in the page yet.
      notebook.scrollToItem(notebook.activeCellIndex, "start").catch(() => {});
      return;
    }
    const gap = top(cell.node) - top(notebook.outerNode);
    if (Math.abs(gap) > SLACK) notebook.outerNode.scrollTop += gap;
  }
  const timer = setInterval(hold, HOLDING_INTERVAL);
  const release = () => clearInterval(timer);

  setTimeout(release, HOLDING_TIME);
  for (const act of LEARNER_ACTS) window.addEventListener(act, release, { capture: true, once: true });
  hold();
}

// `state` lasts from one start of the course to the next, but is saved only after a pause.
// sessionStorage is saved at once and outlives a reload, but not the browser's tab.
export async function returnToThePlace(app, notebooks, state) {
  const key = (panel) => `predprey-place:${panel.context.path}`;
  const restoring = new Set();

  async function restore(panel) {
    restoring.add(panel);
    const id = sessionStorage.getItem(key(panel)) ?? (await state.fetch(key(panel)));
    await panel.revealed;
    restoring.delete(panel);
    const index = panel.content.widgets.findIndex((cell) => cell.model.id === id);
    if (index > 0) {
      panel.content.activeCellIndex = index;
      holdAtTheTop(panel.content, panel.content.activeCell);
    }
  }

  function remember(_, cell) {
    const panel = notebooks.currentWidget;
    if (!cell || !panel?.isRevealed || restoring.has(panel) || !usesTheCourse(panel.content)) return;
    sessionStorage.setItem(key(panel), cell.model.id);
    state.save(key(panel), cell.model.id);
  }

  await app.restored;
  notebooks.forEach(restore);
  notebooks.activeCellChanged.connect(remember);
}
