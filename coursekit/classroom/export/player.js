// Shows a demo's frames. The controls are always set from a frame, so they cannot disagree with it.
function play(demo) {
  const reel = JSON.parse(demo.querySelector("script").textContent);
  const picture = demo.querySelector("img"), note = demo.querySelector(".note");
  const fields = [...demo.querySelectorAll("input, select")];
  const stops = [...demo.querySelectorAll(".stops button")];
  const places = reel.frames.map(([place]) => place), DRAW = fields.length;
  const hint = reel.slow ? note.textContent : "";
  const url = (frame) => `${reel.url}/${frame}.webp`;
  const fetched = new Map();
  let shown = reel.start, wanted = shown, lastStop = shown;

  // Of the frames in which control k is at this step, the one that disturbs the others least.
  function nearest(k, step) {
    const from = places[wanted], home = places[lastStop];
    const cost = (place) => place.reduce((sum, value, i) =>
      i == k || value == from[i] ? sum : sum + (i == DRAW ? 500 : 1000) + 100 * (value != home[i])
        + Math.abs(value - from[i]), 0);
    const frames = [...places.keys()].filter((frame) => places[frame][k] == step);
    return frames.reduce((best, frame) => cost(places[frame]) < cost(places[best]) ? frame : best);
  }

  function load(frame) {
    if (!fetched.has(frame)) {
      const image = Object.assign(new Image(), { src: url(frame) });
      fetched.set(frame, new Promise((resolve, reject) => {
        image.onload = () => resolve(image);
        image.onerror = () => { fetched.delete(frame); reject(); };
      }));
    }
    return fetched.get(frame);
  }

  // On a slow host, the next step is then already there.
  function loadAround(k) {
    for (const step of [places[wanted][k] - 1, places[wanted][k] + 1])
      if (step in reel.controls[k].options) load(nearest(k, step)).catch(() => {});
  }

  function setControls(frame) {
    fields.forEach((field, k) => {
      const step = places[frame][k], text = reel.controls[k].options[step];
      if (field.type != "range") return void (field.selectedIndex = step);
      field.value = step;
      field.setAttribute("aria-valuetext", field.nextElementSibling.textContent = text);
    });
    stops.forEach((button, n) => button.setAttribute("aria-pressed",
      fields.every((_, k) => places[reel.stops[n].frame][k] == places[frame][k])));
  }

  async function show(frame, moved) {
    const from = places[wanted];
    const others = moved === undefined ? [] : reel.controls
      .filter((_, k) => k != moved && from[k] != places[frame][k]).map(({ label }) => `“${label}”`);
    const isRedrawn = moved < DRAW && from[DRAW] != places[frame][DRAW];
    if (isRedrawn) others.push("the random draw");
    wanted = frame;
    const waiting = setTimeout(() => wanted == frame && demo.classList.add("waiting"), 100);
    let remark = others.length ? `This page lacks that combination, so ${others.join(" and ")} went back.` : hint;
    try {
      await load(frame);
    } catch {
      if (wanted == frame) wanted = frame = shown;
      remark = "That picture could not be loaded. Is the folder “frames” beside this page?";
    }
    clearTimeout(waiting);
    if (wanted != frame) return;
    const [, titles, message] = reel.frames[shown = frame];
    demo.classList.remove("waiting");
    picture.src = url(frame);
    picture.alt = [reel.name, reel.axes, titles].filter(Boolean).join(". ");
    note.textContent = `${message} ${remark}`.trim();
    setControls(frame);
    if (moved < DRAW) loadAround(moved);
  }

  fields.forEach((field, k) => {
    const step = () => field.type == "range" ? field.valueAsNumber : field.selectedIndex;
    field.addEventListener("input", () => show(nearest(k, step()), k));
    for (const sign of ["focus", "pointerenter"]) field.addEventListener(sign, () => loadAround(k));
  });
  for (const button of demo.querySelectorAll("[data-frame]"))
    button.addEventListener("click", () => show(lastStop = Number(button.dataset.frame)));
  demo.querySelector(".draw")?.addEventListener("click", () => {
    const draws = 1 + Math.max(...places.map((place) => place[DRAW]));
    show(nearest(DRAW, (places[wanted][DRAW] + 1) % draws), DRAW);
  });
  demo.addEventListener("keydown", (event) => pressStop(demo, event));
  setControls(shown);
}

function pressStop(demo, event) {
  const button = demo?.querySelectorAll(".stops button")[event.key - 1];
  if (!button || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  button.click();
}

document.querySelectorAll(".demo").forEach(play);

// Paper has no folds, and an Explain belongs with its stops.
addEventListener("beforeprint", () => {
  for (const fold of document.querySelectorAll("details:not([open])")) fold.open = fold.dataset.printed = true;
});
addEventListener("afterprint", () => {
  for (const fold of document.querySelectorAll("[data-printed]")) fold.open = !delete fold.dataset.printed;
});
