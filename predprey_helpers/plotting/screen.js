// Shows the frames that Python draws. It solves nothing: Play only moves dots along a given run.

const SVG = "http://www.w3.org/2000/svg";
const XLINK = "http://www.w3.org/1999/xlink";
const SECONDS_PER_PANEL = 1.5; // that the dot takes to cross the phase plane
const PATIENCE = 2000; // milliseconds of silence before Python is asked, and again before we warn
const DISCONNECTED =
  "These sliders have lost their kernel, as happens after a restart. " +
  "To get them back, run the notebook from its top down to this cell.";
const SILENT =
  "Python has not answered yet. If it is busy, wait or interrupt it. " +
  "If the kernel was restarted, run the notebook from its top down to this cell.";
const NOT_A_NUMBER = "Type one plain number, with a point for its decimals, as in 0.7.";

function add(parent, tag, properties = {}) {
  return Object.assign(parent.appendChild(document.createElement(tag)), properties);
}

function shape(tag, attributes) {
  const node = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

const rounded = (value) => String(Number(value.toPrecision(3))).replace("-", "−");
const between = (low, high, share) => low + share * (high - low);
const shareOf = (value, [low, high]) => (value - low) / (high - low);

// A ruler is one axis: its name, its scale, its end values, and their places in the picture.
const placeOn = (ruler, value) => between(...ruler.places, shareOf(value, ruler.values));

function valueOn({ places, values, scale }, place) {
  const share = shareOf(place, places);
  if (!(share >= 0 && share <= 1)) return NaN;
  if (scale === "log") return Math.exp(between(...values.map(Math.log), share));
  return scale === "linear" ? between(...values, share) : NaN;
}

// A run: rows of numbers with time first, and dots that each take their x and y from two rows.
class Track {
  constructor({ track, panels }) {
    Object.assign(this, track, { panels });
    this.rows = track.rows.map(
      (row) => new Float32Array(Uint8Array.from(atob(row), (c) => c.charCodeAt(0)).buffer),
    );
    this.last = this.rows[0].length - 1;
  }

  // `index` may fall between two of the run's times. A map has nothing there.
  valuesAt(index) {
    const [before, share] = [Math.floor(index), this.stepped ? 0 : index % 1];
    return this.rows.map((row) => (share ? between(row[before], row[before + 1], share) : row[before]));
  }

  indexNear(time) {
    const gaps = this.rows[0].map((t) => Math.abs(t - time));
    return gaps.reduce((best, gap, index) => (gap < gaps[best] ? index : best), 0);
  }

  wordsAt(index) {
    const values = this.valuesAt(index);
    return this.names.map((name, row) => `${name}: ${rounded(values[row])}`);
  }

  // Longer for a run of many laps, so that the eye can follow each.
  seconds() {
    const { x, y, panel } = this.dots.at(-1);
    const step = (row, ruler, i) =>
      shareOf(this.rows[row][i + 1], ruler.values) - shareOf(this.rows[row][i], ruler.values);
    let length = 0;
    for (let i = 0; i < this.last; i++) {
      length += Math.hypot(step(x, this.panels[panel].x, i), step(y, this.panels[panel].y, i)) || 0;
    }
    return Math.min(Math.max(SECONDS_PER_PANEL * length, 8), 30);
  }

  marksAt(index) {
    const values = this.valuesAt(index);
    const percent = (place) => `${100 * place}%`;
    const now = percent(placeOn(this.panels[0].x, values[0]));
    const [y1, y2] = this.panels[0].y.places.map(percent);
    const marks = [shape("line", { x1: now, x2: now, y1, y2, stroke: "#777" })];
    for (const { panel, x, y, color } of this.dots) {
      const rulers = this.panels[panel];
      const [across, down] = [placeOn(rulers.x, values[x]), placeOn(rulers.y, values[y])];
      if (Number.isNaN(valueOn(rulers.x, across) + valueOn(rulers.y, down))) continue; // outside
      const place = { cx: percent(across), cy: percent(down) };
      marks.push(shape("circle", { ...place, r: 6.5, fill: color, stroke: "white", "stroke-width": 2 }));
    }
    return marks;
  }
}

function render({ model, el }) {
  const [width, height] = model.get("size");
  el.classList.add("pp-live");
  el.style.setProperty("--width", `${width}pt`);
  el.style.setProperty("--aspect", width / height);
  add(el, "div", { className: "pp-disconnected", role: "alert", textContent: DISCONNECTED });
  const buttons = add(el, "div", { className: "pp-buttons" });
  const button = (textContent, onclick) => add(buttons, "button", { textContent, onclick });
  const play = button("Play", () => (playing ? pause() : start()));
  button("Reset", () => (stop(), ask("reset")));
  const clear = button("Clear old orbits", () => ask("clear"));
  const picture = add(el, "div", { className: "pp-picture" });
  const paper = add(picture, "div", { className: "pp-paper" });
  const image = add(paper, "img", { alt: model.get("alt"), draggable: false });
  // A shadow root keeps a drawing's names and style rules from the page.
  const layer = add(paper, "div", { className: "pp-curves", ariaHidden: true }).attachShadow({ mode: "open" });
  const viewBox = `0 0 ${width} ${height}`;
  const curves = layer.appendChild(shape("svg", { viewBox, width: "100%", height: "100%" }));
  const marks = paper.appendChild(shape("svg", { "aria-hidden": true }));
  const readout = add(picture, "div", { className: "pp-readout", hidden: true });
  const caption = add(el, "p", { ariaLive: "polite" });
  const clock = add(buttons, "span", { className: "pp-clock" });

  let frame, scenery, decoded, playing, silence, pointer;
  let progress = null; // how much of the run Play has shown, from 0 to 1
  const track = () => frame.track && (decoded ??= new Track(frame));

  function update() {
    frame = model.get("frame");
    decoded = null;
    if (scenery !== (scenery = model.get("scenery"))) {
      const whole = `<svg xmlns="${SVG}" xmlns:xlink="${XLINK}" viewBox="${viewBox}">${scenery}</svg>`;
      image.src = `data:image/svg+xml,${encodeURIComponent(whole)}`;
    } else if (image.complete) drawCurves();
    answered();
    el.classList.toggle("pp-failed", frame.failed);
    play.hidden = !("track" in frame);
    play.disabled = !frame.track;
    clear.hidden = !model.get("clickable");
    clear.disabled = !frame.old_orbits;
    if (frame.track) showProgress();
    else stop();
    if (pointer) point(pointer); // what lies under it has changed
  }

  function drawCurves() {
    curves.innerHTML = frame.curves;
  }

  function showProgress() {
    const index = progress === null ? null : progress * track().last;
    marks.replaceChildren(...(index === null ? [] : track().marksAt(index)));
    clock.textContent = index === null ? "" : track().wordsAt(index).join(" · ");
  }

  function start() {
    if (progress === null || progress === 1) progress = 0;
    const seconds = track().seconds();
    play.textContent = "Pause";
    let before;
    playing = requestAnimationFrame(function advance(now) {
      progress = Math.min(progress + Math.min(now - (before ?? now), 250) / 1000 / seconds, 1);
      before = now;
      showProgress();
      if (progress < 1) playing = requestAnimationFrame(advance);
      else pause();
    });
  }

  function pause() {
    playing = cancelAnimationFrame(playing);
    play.textContent = "Play";
  }

  function stop() {
    pause();
    progress = null;
    showProgress();
  }

  function placeOf(event) {
    const box = image.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  }

  // Over the time plot it reads the run, and marks that moment in both panels.
  function point(event) {
    const [across, down] = placeOf(event);
    const values = frame.panels.map(({ x, y }) => [valueOn(x, across), valueOn(y, down)]);
    const panel = values.findIndex(([x, y]) => !Number.isNaN(x + y));
    leave();
    if (panel < 0) return;
    pointer = event;
    const [{ x, y }, [atX, atY]] = [frame.panels[panel], values[panel]];
    let lines = [`${x.name}: ${rounded(atX)}`, `${y.name}: ${rounded(atY)}`];
    if (panel === 0 && track()) {
      const index = track().indexNear(atX);
      lines = track().wordsAt(index);
      if (!playing) marks.replaceChildren(...track().marksAt(index));
    }
    image.style.cursor = panel === 1 && model.get("clickable") ? "crosshair" : "default";
    Object.assign(readout, { textContent: lines.join("\n"), hidden: false });
    const shift = (share) => (share > 0.7 ? "calc(-100% - 12px)" : "14px");
    Object.assign(readout.style, { left: `${100 * across}%`, top: `${100 * down}%` });
    readout.style.translate = `${shift(across)} ${shift(down)}`;
  }

  function leave() {
    pointer = null;
    readout.hidden = true;
    showProgress();
  }

  function warn() {
    caption.textContent = SILENT;
    el.classList.add("pp-stale");
  }

  function answered() {
    silence = clearTimeout(silence);
    el.classList.remove("pp-stale");
    if (caption.textContent !== frame.text) caption.textContent = frame.text;
  }

  // Some acts change nothing and so get no answer. Ask for one before calling Python silent.
  function expectAnswer() {
    silence ??= setTimeout(() => {
      if (el.closest(".jupyter-widgets-disconnected")) return answered();
      silence = setTimeout(warn, PATIENCE);
      model.send("ping");
    }, PATIENCE);
  }

  function ask(message) {
    expectAnswer();
    model.send(message);
  }

  // ipywidgets gives its sliders no accessible name.
  function nameSliders() {
    for (const slider of el.parentElement?.querySelectorAll(".widget-slider") ?? []) {
      const name = slider.querySelector("label")?.textContent;
      const [handle, typed] = [".noUi-handle", ".widget-readout"].map((s) => slider.querySelector(s));
      handle?.setAttribute("aria-label", name);
      typed?.setAttribute("role", "textbox");
      typed?.setAttribute("aria-label", `value of ${name}`);
    }
  }

  // ipywidgets would read 0,7 as 0 and 1/2 as 1. Given nothing, it puts the old value back.
  function refuseHalfANumber({ type, key, target }) {
    if (!target.matches(".widget-readout") || (type === "keydown" && key !== "Enter")) return;
    if (Number.isNaN(Number(target.textContent.replaceAll("−", "-")))) {
      target.textContent = "";
      silence = clearTimeout(silence); // or Python's "alive" would wipe out the advice
      caption.textContent = NOT_A_NUMBER;
    }
  }

  const sliders = new MutationObserver(nameSliders);
  const shown = new ResizeObserver(() => {
    const controls = el.parentElement?.querySelector(".pp-sliders");
    if (!controls) return;
    sliders.observe(controls, { childList: true, subtree: true });
    controls.onpointerdown = expectAnswer;
    controls.addEventListener("keydown", expectAnswer, true);
    for (const act of ["keydown", "blur"]) controls.addEventListener(act, refuseHalfANumber, true);
    nameSliders();
  });
  shown.observe(el);
  image.onload = drawCurves; // new curves wait for their new axes
  image.onpointermove = image.onpointerdown = point;
  image.onpointerleave = (event) => event.pointerType === "touch" || leave();
  image.onclick = (event) => model.get("clickable") && ask(placeOf(event));
  model.on("change:frame", update);
  model.on("msg:custom", answered);
  update();
  return () => (pause(), clearTimeout(silence), sliders.disconnect(), shown.disconnect());
}

export default { render };
