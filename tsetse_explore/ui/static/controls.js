// One function for each kind of control. Each returns its element and a way to show a value in it.

// In JupyterLab, Enter does not fire "change".
const onEnter = (input, act) => input.addEventListener("keydown", (event) => event.key === "Enter" && act());

function heading(spec, label, ...rest) {
  const help = h("p.tx-help", { id: uniqueId(), hidden: true }, spec.help);
  const toggle = h("button.tx-about", { type: "button", "aria-expanded": "false", "aria-label": `About ${spec.label}` }, "?");
  toggle.onclick = () => toggle.setAttribute("aria-expanded", String(!(help.hidden = !help.hidden)));
  const added = spec.added && h("span.tx-added", { title: "Goes beyond the paper. The default gives the paper's result." }, "added");
  return { help, line: h("div.tx-label", {}, h("span", {}, label, added && " ", added), toggle, ...rest) };
}

// The slider's positions are its values, unless the spec lists `stops` for them.
function numberControl(spec, change) {
  const id = uniqueId();
  const { stops } = spec;
  const range = stops ? { min: 0, max: stops.length - 1, step: 1 } : { min: spec.min, max: spec.max, step: spec.step };
  const valueAt = (position) => (stops ? stops[position] : +position);
  const slider = h("input", { id, type: "range", ...range, oninput: () => change(valueAt(slider.value)) });
  const box = h("input", { type: "text", inputmode: "decimal", "aria-label": `${spec.label}, typed` });
  let typing = false;
  let unanswered = false; // what was typed stays in the box while replies to earlier changes arrive
  box.oninput = () => (typing = true);
  box.onblur = () => box.onchange();
  box.onchange = () => {
    unanswered ||= typing;
    if (typing) change(box.value, "typed");
    typing = false;
  };
  onEnter(box, box.onchange);
  const aside = h("span.tx-aside");
  const { help, line } = heading(spec, h("label", { for: id }, spec.label));
  slider.setAttribute("aria-describedby", help.id);
  const show = (shown, settled) => {
    const gaps = stops?.map((stop) => Math.abs(stop - shown.value));
    if (settled) slider.value = gaps ? gaps.indexOf(Math.min(...gaps)) : shown.value;
    unanswered &&= !settled;
    if (!typing && !unanswered) box.value = shown.text;
    slider.setAttribute("aria-valuetext", `${shown.text} ${shown.aside}`.trim());
    say(aside, shown.aside);
  };
  const element = h("div.tx-control", { "data-core": spec.core || null }, line, h("div.tx-slide", {}, slider, box), aside, help);
  return { element, show, slider, valueAt, pick: change };
}

function choiceControl(spec, change) {
  const options = spec.options.map(([value, text]) => h("option", { value }, text));
  const select = h("select", { id: uniqueId(), onchange: () => change(select.value) }, options);
  const { help, line } = heading(spec, h("label", { for: select.id }, spec.label));
  return { element: h("div.tx-control", {}, line, select, help), show: (shown, settled) => settled && (select.value = shown.value), pick: change };
}

function switchControl(spec, change) {
  const box = h("input", { type: "checkbox", onchange: () => change(box.checked) });
  const { help, line } = heading(spec, h("label", {}, box, " ", spec.label));
  return { element: h("div.tx-control", {}, line, help), show: (shown, settled) => settled && (box.checked = shown.value) };
}

// A map of cells to click. It is one tab stop; the arrow keys move within it.
function cellsControl(spec, change) {
  const side = 2 * spec.reach + 1;
  const cells = Array.from({ length: side * side }, (_, i) => {
    const [x, y] = [(i % side) - spec.reach, spec.reach - Math.floor(i / side)];
    const label = `${Math.abs(x) / 2} km ${x < 0 ? "west" : "east"}, ${Math.abs(y) / 2} km ${y < 0 ? "south" : "north"}`;
    const cell = h("button", { type: "button", "aria-label": label, tabindex: x || y ? -1 : 0 });
    cell.place = [x, y];
    cell.onclick = () => {
      cell.setAttribute("aria-pressed", String(cell.getAttribute("aria-pressed") !== "true"));
      change(cells.filter((other) => other.getAttribute("aria-pressed") === "true").map((other) => other.place));
    };
    cell.onkeydown = (event) => {
      const next = cells[i + { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -side, ArrowDown: side }[event.key]];
      if (!next) return;
      event.preventDefault();
      [cell.tabIndex, next.tabIndex] = [-1, 0];
      next.focus();
    };
    return cell;
  });
  const grid = h("div.tx-cells", { role: "group", "aria-label": spec.label, style: `--side: ${side}` }, cells);
  const { help, line } = heading(spec, spec.label);
  const show = (shown, settled) => {
    const chosen = shown.value.map(String);
    if (settled) cells.forEach((cell) => cell.setAttribute("aria-pressed", String(chosen.includes(String(cell.place)))));
  };
  const pick = (place) => cells.find((cell) => String(cell.place) === String(place)).click();
  return { element: h("div.tx-control", {}, line, grid, help), show, pick };
}

// Things that are picked by tapping the figure. Here they are only counted, undone and cleared.
function picksControl(spec, change) {
  let picks = [];
  const count = h("span", { role: "status" });
  const earlier = [];
  const set = (next) => (earlier.push(picks), change((picks = next)));
  const pick = (one) => set(picks.includes(one) ? picks.filter((other) => other !== one) : [...picks, one].slice(-(spec.most ?? spec.count)));
  const { help, line } = heading(spec, spec.label);
  const show = (shown, settled) => {
    if (settled) picks = shown.value;
    say(count, `${picks.length}${spec.most ? ` of ${spec.most}` : ""} chosen. ${picks.length === spec.most ? "A new tap moves the oldest." : "Tap the figure."}`);
  };
  const tools = h("div.tx-row.tx-picks", {}, count, button("Undo tap", () => earlier.length && change((picks = earlier.pop()))), button("Clear", () => set([])));
  return { element: h("div.tx-control", {}, line, tools, help), show, pick };
}

const CONTROLS = { number: numberControl, choice: choiceControl, switch: switchControl, cells: cellsControl, picks: picksControl };
