// Keep a cell's output in view after Shift+Enter.

import { LEARNER_ACTS, usesTheCourse } from "./lessons.js";

const MARGIN = 4; // pixels above the cell
const PEEK = 70; // pixels of the next cell, where there is room
const SETTLING_TIME = 1500; // milliseconds for which JupyterLab may go on scrolling by itself

// Scroll as little as will show the whole cell. If it is too tall, its output comes first,
// and if that is too tall, its picture.
function reveal(cell) {
  const scroller = cell.node.closest(".jp-WindowedPanel-outer");
  if (!scroller || !cell.node.offsetHeight) return;
  const view = scroller.getBoundingClientRect();
  const whole = cell.node.getBoundingClientRect();
  const output = cell.outputArea.node.getBoundingClientRect();
  const room = scroller.clientHeight - MARGIN;
  let wanted = output.height ? output.top : whole.bottom;
  const picture = cell.node.querySelector(".jp-OutputArea-child:has(img)");
  if (output.height > room && picture?.offsetHeight) {
    wanted = Math.min(picture.getBoundingClientRect().top, output.bottom - room);
  }
  const top = Math.max(whole.top, Math.min(wanted, whole.bottom + PEEK - room));
  const bottom = Math.min(whole.bottom + PEEK, top + room);
  const above = view.top + MARGIN - top;
  const below = bottom - (view.top + scroller.clientHeight);
  if (above > 1) scroller.scrollTop -= above;
  else if (below > 1) scroller.scrollTop += below;
}

// Shift+Enter scrolls to the next cell before this one's output exists. So hold the cell that was
// run in view while its output arrives, and let go as soon as the learner does anything.
// `heldInstead` may name another cell to hold: the one for whose sake this cell is run.
export function keepOutputInView(NotebookActions, heldInstead) {
  let held = null;
  let until = 0;

  function follow() {
    if (held && !held.isDisposed && performance.now() < until) reveal(held);
  }
  function changed() {
    until = performance.now() + SETTLING_TIME;
    follow();
  }
  const sizes = new ResizeObserver(changed);
  const neighbors = new ResizeObserver(follow); // a cell above may grow, and push this one down
  function release() {
    held = null;
    sizes.disconnect();
    neighbors.disconnect();
  }

  NotebookActions.executionScheduled.connect((_, { notebook, cell }) => {
    release();
    if (cell.model.type === "code" && usesTheCourse(notebook)) {
      held = heldInstead() ?? cell;
      sizes.observe(held.node);
      neighbors.observe(notebook.viewportNode);
    }
  });
  NotebookActions.executed.connect((_, { cell }) => (cell === held || heldInstead()) && changed());
  window.addEventListener("scroll", follow, { capture: true, passive: true });
  for (const act of LEARNER_ACTS) {
    window.addEventListener(act, release, { capture: true, passive: true });
  }
}
