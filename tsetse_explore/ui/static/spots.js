// Places on a picture to tap. A finger takes the nearest. For the keyboard each is a button, reached by the arrow keys.

const WAYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const least = (items, measure) => items.reduce((best, item) => (measure(item) < measure(best) ? item : best));

function spotsView({ setting, box: [left, top, right, bottom], at }, control) {
  const percent = (share) => `${100 * share}%`;
  const gap = (spot, x, y) => {
    const { left, top, width, height } = spot.getBoundingClientRect();
    return [left + width / 2 - x, top + height / 2 - y];
  };
  const spots = at.map(([x, y, value, label], i) => {
    const style = `left: ${percent((x - left) / (right - left))}; top: ${percent((y - top) / (bottom - top))}`;
    return Object.assign(h("button", { type: "button", "aria-label": label, tabindex: i ? -1 : 0, style }), { stands: value });
  });
  const nearest = ({ clientX, clientY }) => least(spots.map((spot) => [spot, Math.hypot(...gap(spot, clientX, clientY))]), (one) => one[1])[0];
  const mark = (chosen) => spots.forEach((spot) => spot.classList.toggle("tx-near", spot === chosen));
  const take = (chosen) => spots.forEach((spot) => (spot.tabIndex = spot === chosen ? 0 : -1));
  const style = `left: ${percent(left)}; top: ${percent(top)}; width: ${percent(right - left)}; height: ${percent(bottom - top)}`;
  const element = h("div.tx-spots", { role: "group", "aria-label": `${control.label}. Use the arrow keys.`, "data-spots": setting, style }, spots);
  element.onclick = (event) => {
    const spot = event.detail === 0 && spots.includes(event.target) ? event.target : nearest(event);
    take(spot);
    control.pick(spot.stands);
  };
  element.onpointermove = (event) => event.pointerType === "mouse" && mark(nearest(event));
  element.onpointerleave = () => mark(null);
  element.onkeydown = (event) => {
    if (!(event.key in WAYS)) return;
    event.preventDefault();
    const [[east, south], from] = [WAYS[event.key], gap(event.target, 0, 0)];
    const ahead = spots.map((spot) => [spot, ...gap(spot, ...from)])
      .map(([spot, x, y]) => [spot, x * east + y * south, Math.abs(x * south + y * east)]).filter(([, along]) => along > 1);
    if (!ahead.length) return;
    const [next] = least(ahead, ([, along, aside]) => along + 0.9 * aside + (aside > along * 1.2 ? 1e4 : 0));
    take(next);
    next.focus();
  };
  const show = ({ value }) => {
    const chosen = (Array.isArray(value) ? value : [value]).map(String);
    spots.forEach((spot) => spot.setAttribute("aria-pressed", String(chosen.includes(String(spot.stands)))));
  };
  return { element, show, setting };
}

// The sets of spots on one picture. They are made again only if they have changed, so that the focus stays.
function spotsLayer(controls) {
  const element = h("div");
  let [views, made] = [[], "[]"];
  const place = (sets = []) => {
    if (made === (made = JSON.stringify(sets))) return;
    const focused = [...element.querySelectorAll("button")].indexOf(document.activeElement);
    views = sets.filter((set) => set.at.length).map((set) => spotsView(set, controls.find(({ name }) => name === set.setting)));
    element.replaceChildren(...views.map((view) => view.element));
    element.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  };
  return { element, place, show: (values) => views.forEach((view) => view.show(values[view.setting])) };
}
