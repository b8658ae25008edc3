// Plays what the engine computed, over the picture. All the frames came at once, so playing asks for nothing.

const NOWHERE = -32768;
const calm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
const copyOf = (view) => view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);

async function unpacked(part) {
  if (part.sheet) {
    const sheet = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([part.sheet], { type: "image/png" })) });
    await Promise.race([sheet.decode().catch(() => {}), sleep(1000)]);
    return { ...part, sheet };
  }
  const looks = part.looks?.map((look) => {
    const outline = new Path2D();
    look.marker.forEach(([x, y]) => outline.lineTo(x, -y));
    outline.closePath();
    return { ...look, outline };
  });
  return { ...part, looks, at: new Int16Array(copyOf(part.at)), state: part.state && new Int8Array(copyOf(part.state)) };
}

// Each is given the drawing context, its part, the time in frames, and the stage.
const PAINTERS = {
  cells(pen, { sheet, edges }, time, { film, width, height, image }) {
    const rows = sheet.height / film.captions.length;
    pen.imageSmoothingEnabled = false;
    pen.drawImage(sheet, 0, rows * Math.floor(time), sheet.width, rows,
      edges[0] * width, edges[1] * height, (edges[2] - edges[0]) * width, (edges[3] - edges[1]) * height);
    pen.imageSmoothingEnabled = true;
    if (image.complete) pen.drawImage(image, 0, 0, width, height); // what stands still lies over the cells
  },

  curve(pen, { at, colour }, time, { film, place, point }) {
    const reach = (at.length / 2 - 1) * (film.captions.length > 1 ? time / (film.captions.length - 1) : 1);
    let end = null;
    pen.beginPath();
    for (let i = 0; i <= Math.ceil(reach); i++) {
      const next = i > reach ? place(at, i - 1, i, reach % 1) : place(at, i);
      if (next) pen[end ? "lineTo" : "moveTo"](...next);
      end = next;
    }
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 2.4 * point, lineJoin: "round" });
    pen.stroke();
    pen.beginPath();
    if (end) pen.arc(...end, 3 * point, 0, 7);
    pen.fill();
  },

  actors(pen, { at, state, looks, count }, time, { film, place, point }) {
    const frame = Math.floor(time);
    const next = Math.min(frame + 1, film.captions.length - 1);
    const stateAt = (f, i) => state[state.length > count ? f * count + i : i];
    const index = (f, i) => (at.length > 2 * count ? f * count + i : i);
    looks.forEach((look, number) => {
      Object.assign(pen, { strokeStyle: look.colour, lineJoin: "round" });
      for (let i = 0; i < count; i++) {
        const here = stateAt(frame, i) === number && place(at, index(frame, i), index(stateAt(next, i) < 0 ? frame : next, i), time - frame);
        if (!here) continue;
        if (look.trail) {
          let began = here;
          Object.assign(pen, { globalAlpha: 0.7 * look.alpha, lineWidth: 1.2 * point, fillStyle: "#fff" });
          pen.beginPath();
          pen.moveTo(...here);
          for (let f = frame; f >= Math.max(0, Math.ceil(time - look.trail)) && stateAt(f, i) >= 0; f--) {
            pen.lineTo(...(began = place(at, index(f, i)) ?? began));
          }
          pen.stroke();
          pen.globalAlpha = 1;
          pen.beginPath();
          if (look.trail > film.captions.length) pen.arc(...began, 2.5 * point, 0, 7);
          pen.fill();
          pen.stroke();
        }
        const from = Math.max(next - 1, 0);
        const [a, b] = look.turns && stateAt(from, i) >= 0 && stateAt(next, i) >= 0 ? [place(at, index(from, i)), place(at, index(next, i))] : [];
        const size = look.size * point;
        pen.save();
        pen.translate(...here);
        if (a && b) pen.rotate(Math.atan2(b[0] - a[0], a[1] - b[1]));
        pen.scale(size, size);
        Object.assign(pen, { globalAlpha: look.alpha, fillStyle: look.colour, lineWidth: point / size });
        pen[look.hollow ? "stroke" : "fill"](look.outline);
        pen.restore();
      }
    });
  },
};

function filmPlayer(image, title) {
  const canvas = h("canvas.tx-film", { hidden: true, "aria-hidden": "true" });
  const caption = h("p.tx-caption");
  const words = h("ol.tx-words", { hidden: true, tabindex: 0, "aria-label": `${title}, frame by frame` });
  const tell = button("In words", () => tell.setAttribute("aria-expanded", String(!(words.hidden = !words.hidden))));
  tell.setAttribute("aria-expanded", "false");
  const play = button("Play", () => (playing ? stop(true) : go(time >= last() ? 0 : time)), ".tx-primary");
  const clock = h("input", { type: "range", min: 0, step: 1, "aria-label": "Time in the animation" });
  clock.oninput = () => ((time = +clock.value), stop(true));
  const element = h("div.tx-player", { hidden: true }, h("div.tx-row", {}, play, clock, tell), caption, words);
  let [film, parts, time, playing, paused, visible, before, request] = [null, [], 0, false, false, false, null, 0];
  const last = () => film.captions.length - 1;

  const paint = () => {
    if (!film || !image.clientWidth) return;
    const [width, height] = [image.clientWidth, image.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const place = (at, from, to = from, share = 0) => {
      if (at[2 * from] === NOWHERE || at[2 * from + 1] === NOWHERE) return null;
      if (at[2 * to] === NOWHERE || at[2 * to + 1] === NOWHERE) share = 0;
      return [width, height].map((side, k) => (side * (at[2 * from + k] * (1 - share) + at[2 * to + k] * share)) / film.whole);
    };
    const pen = canvas.getContext("2d");
    pen.clearRect(0, 0, width, height);
    for (const part of parts) {
      const [left, top, right, bottom] = part.box;
      pen.save();
      pen.beginPath();
      pen.rect(left * width, top * height, (right - left) * width, (bottom - top) * height);
      pen.clip();
      PAINTERS[part.kind](pen, part, time, { film, width, height, image, place, point: film.point * width });
      pen.restore();
    }
  };
  const refresh = () => {
    paint();
    say(play, playing ? "Pause" : time >= last() ? "Replay" : "Play");
    say(caption, film.captions[Math.floor(time)]);
    clock.value = Math.floor(time);
    clock.setAttribute("aria-valuetext", caption.textContent);
  };
  const tick = (now) => {
    time = Math.min(last(), time + (Math.min(now - (before ?? now), 200) / 1000) * (last() / film.seconds));
    [before, playing] = [now, time < last()];
    refresh();
    if (playing && visible) request = requestAnimationFrame(tick);
  };
  const resume = () => {
    cancelAnimationFrame(request);
    before = null;
    if (playing && visible) request = requestAnimationFrame(tick);
    if (film) refresh();
  };
  const go = (from) => (([time, playing, paused] = [from, true, false]), resume());
  const stop = (byHand) => (([playing, paused] = [false, byHand]), resume());
  const seen = new IntersectionObserver((all) => ((visible = all[all.length - 1].isIntersecting), resume()), { threshold: 0.3 });
  const resized = new ResizeObserver(paint);
  [seen, resized].forEach((watcher) => watcher.observe(image));
  image.addEventListener("load", paint);

  // `pressed`: a button asked for this one, so it plays even if the last was paused.
  const show = (next, ready, pressed) => {
    const first = !film;
    parts.forEach((part) => part.sheet && URL.revokeObjectURL(part.sheet.src));
    const atEnd = first || time >= last();
    [film, parts] = [next, ready];
    canvas.hidden = element.hidden = !film;
    if (!film) return stop(false);
    clock.max = last();
    element.hidden = !last();
    words.replaceChildren(...[...new Set(film.captions)].map((text) => h("li", {}, text)));
    const wanted = first || pressed || (film.replays && !paused);
    if (wanted && !calm()) return go(film.start);
    time = paused && !atEnd ? Math.min(time, last()) : last();
    stop(paused);
  };
  const prepare = (next) => Promise.all((next?.parts ?? []).map(unpacked));
  const close = () => ([seen, resized].forEach((watcher) => watcher.disconnect()), cancelAnimationFrame(request));
  return { canvas, element, prepare, show, close, again: () => film && !calm() && go(film.start) };
}
