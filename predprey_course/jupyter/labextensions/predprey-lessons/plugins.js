// What JupyterLab does differently for the course.

const MARGIN = 4; // pixels above the cell
const PEEK = 70; // pixels of the next cell, where there is room
const SETTLING_TIME = 1500; // milliseconds for which JupyterLab may go on scrolling by itself
const LEARNER_ACTS = ["keydown", "pointerdown", "wheel"];

const STYLE = `
  /* A tall figure shrinks to fit a small screen. */
  .jp-RenderedImage img.pp-figure {
    max-height: max(300px, 100vh - 150px);
    object-fit: contain;
    object-position: left;
  }
  /* An error message wraps between words. */
  .jp-OutputArea .jp-RenderedText pre { word-break: normal; overflow-wrap: anywhere; }
  /* A saved slider cannot come back without its kernel. Its still picture replaces the error. */
  .jp-OutputArea-child:has(+ * + * .pp-still > .pp-caption):not(:has(.pp-live)) { display: none; }
`;

function usesTheCourse(notebook) {
  return notebook.widgets.some(
    ({ model }) => model.type === "code" && model.sharedModel.getSource().includes("predprey_helpers"),
  );
}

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
function keepOutputInView(NotebookActions) {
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
      held = cell;
      sizes.observe(cell.node);
      neighbors.observe(notebook.viewportNode);
    }
  });
  NotebookActions.executed.connect((_, { cell }) => cell === held && changed());
  window.addEventListener("scroll", follow, { capture: true, passive: true });
  for (const act of LEARNER_ACTS) {
    window.addEventListener(act, release, { capture: true, passive: true });
  }
}

// JupyterLab's own renderer ignores the alt text in a PNG's metadata.
function addAltText(registry) {
  const type = "image/png";
  const original = registry.getFactory(type);
  function createRenderer(options) {
    const renderer = original.createRenderer(options);
    const render = renderer.renderModel.bind(renderer);
    renderer.renderModel = async (model) => {
      await render(model);
      const alt = model.metadata[type]?.alt;
      const image = renderer.node.querySelector("img");
      if (alt && image) {
        image.alt = alt;
        image.classList.add("pp-figure");
      }
    };
    return renderer;
  }
  registry.addFactory({ ...original, mimeTypes: [type], createRenderer }, registry.getRank(type));
}

// The cells above are still being rendered, and would push this one away as they grow.
function holdAtTheTop(notebook, cell) {
  const sizes = new ResizeObserver(() => {
    if (notebook.activeCell !== cell || !cell.node.offsetHeight) return;
    const top = (node) => node.getBoundingClientRect().top;
    notebook.outerNode.scrollTop += top(cell.node) - top(notebook.outerNode);
  });
  sizes.observe(notebook.viewportNode);
  for (const act of LEARNER_ACTS) {
    window.addEventListener(act, () => sizes.disconnect(), { capture: true, once: true });
  }
}

// JupyterLab reopens the notebooks that were open, but each at its top.
async function returnToThePlace(app, notebooks, state) {
  const key = (panel) => `predprey-place:${panel.context.path}`;

  async function restore(panel) {
    const id = await state.fetch(key(panel));
    await panel.revealed;
    const index = panel.content.widgets.findIndex((cell) => cell.model.id === id);
    if (index > 0) {
      panel.content.activeCellIndex = index;
      holdAtTheTop(panel.content, panel.content.activeCell);
      await panel.content.scrollToItem(index, "start");
    }
  }

  await app.restored;
  notebooks.forEach(restore);
  notebooks.activeCellChanged.connect((_, cell) => {
    const panel = notebooks.currentWidget;
    if (cell && panel?.isRevealed && usesTheCourse(panel.content)) {
      state.save(key(panel), cell.model.id);
    }
  });
}

export function makePlugins(notebook, rendermime, statedb) {
  return [
    {
      id: "predprey-lessons:outputs",
      autoStart: true,
      requires: [rendermime.IRenderMimeRegistry],
      activate(_, registry) {
        document.head.appendChild(document.createElement("style")).textContent = STYLE;
        addAltText(registry);
        keepOutputInView(notebook.NotebookActions);
      },
    },
    {
      id: "predprey-lessons:place",
      autoStart: true,
      requires: [notebook.INotebookTracker, statedb.IStateDB],
      activate(app, notebooks, state) {
        returnToThePlace(app, notebooks, state); // not awaited, as it waits for every plugin
      },
    },
  ];
}
