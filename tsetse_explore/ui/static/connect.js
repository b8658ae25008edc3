// A widget's requests to Python. Each carries all that the kernel needs, so any of them can safely be sent twice.

const inVoila = "voila" in document.body.dataset;
const widgets = (window.tsetseWidgets ??= new Map());
const changed = (source) => widgets.forEach((other) => other.follow?.(source));
const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

function withBuffers(value, buffers) {
  if (!value || typeof value !== "object") return value;
  if ("$buffer" in value) return buffers[value.$buffer];
  for (const key of Object.keys(value)) value[key] = withBuffers(value[key], buffers);
  return value;
}

// `held` gives the student's state, `paint` shows a new one, and `outdated` hears that a program has changed it.
// `ask` resolves with the reply, or null, once the new state is shown.
function connect(model, { held = () => ({}), paint = () => {}, outdated = () => {}, mendsItself } = {}) {
  const alert = h("p.tx-error", { role: "alert" });
  const waiting = new Map();
  let [last, open, closed, begun, polling] = [Promise.resolve(), null, false, null, null];

  const exchange = (type, fields, content) => new Promise((resolve) => {
    const [turn, state] = [uniqueId(), held()];
    const uploads = JSON.stringify(state.data ?? {}).match(/:"\w/);
    const message = { type, turn, fields, held: state, home: Boolean(model.get("form").home || uploads) };
    let [timer, patience] = [null, 2000];
    const send = () => {
      clearTimeout(timer);
      if (closed) return;
      timer = setTimeout(send, (patience = Math.min(1.5 * patience, 15000)));
      if (patience > 6000 && !inVoila) say(alert, "The kernel is not answering. If it is not busy, run the notebook again.");
      try {
        model.send(message, undefined, content ? [content] : undefined);
      } catch (error) {
        console.warn(error); // it is sent again
      }
    };
    waiting.set(turn, { send, settle: (answer) => (clearTimeout(timer), waiting.delete(turn), resolve(answer)) });
    send();
  });

  const askNow = async (type, fields = {}, content) => {
    let answer = await exchange(type, fields, content);
    for (let tries = 0; answer.lost && tries < 4; tries++) {
      await (mendsItself ?? widgets.get(answer.lost)?.restore)?.();
      answer = await exchange(type, fields, content);
    }
    const { state, reply = null, refused = "That file was lost on the way. Choose it again." } = answer;
    if (!state) {
      line.state = { ...line.state, error: refused };
      say(alert, refused);
      return null;
    }
    const dropped = line.state.work && state.ticket !== line.state.ticket && type === "look";
    line.state = state;
    await paint(state);
    if (state.error || type !== "look" || !inVoila) say(alert, state.error);
    clearTimeout(polling);
    if (state.work) polling = setTimeout(() => ask("look"), 1000 * state.work.pause);
    else if (dropped && begun) ask(begun === "reseed" ? "run" : begun); // the kernel that was doing it is gone
    else if (dropped) mendsItself?.();
    return reply;
  };
  const inTurn = (...request) => (last = last.then(() => askNow(...request)).catch((error) => console.error(error)));
  const ask = (...request) => (open?.(), inTurn(...request));

  // Run `first` when `element` comes near the screen, when the widget is used, or when the page has nothing else to do.
  // In a folded section, only use counts.
  const whenWanted = (element, first) => {
    let opening;
    const folded = () => element.closest("details:not([open])");
    const near = new IntersectionObserver((seen) => seen.some((one) => one.isIntersecting) && !folded() && once(), { rootMargin: "200px" });
    folded()?.addEventListener("toggle", () => folded() || once());
    const once = () => {
      if (open) {
        open = null;
        near.disconnect();
        opening = first();
      }
      return opening;
    };
    open = once;
    near.observe(element);
    window.tsetseIdle = (window.tsetseIdle ?? sleep(1500)).then(() => closed || folded() || once()).then(() => sleep(50));
    return once;
  };

  model.on("msg:custom", (answer, buffers) => {
    if (answer.changed && !open) (last = last.then(outdated)), ask("look");
    else waiting.get(answer.turn)?.settle(withBuffers(answer, buffers));
  });
  model.on("reconnected", () => waiting.forEach((request) => request.send()));
  const line = {
    ask, askNow, alert, whenWanted,
    state: { error: "" },
    begin: (type) => ask((begun = type)),
    idle: () => last,
    close: () => (closed = true),
  };
  return line;
}

// A button for long work, which gives way to a progress bar, the place in the queue, and Cancel.
function longWork(line, label, request) {
  const start = button(label, () => line.begin(request), ".tx-primary");
  const cancel = button("Cancel", () => line.ask("cancel"));
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const place = h("span.tx-place", { role: "status" });
  const show = (work) => {
    const [going, coming] = work ? [start, cancel] : [cancel, start];
    const focused = document.activeElement === going;
    [going.hidden, coming.hidden, bar.hidden] = [true, !work && !label, !work];
    if (work?.share > 0) bar.value = work.share;
    else bar.removeAttribute("value");
    say(place, work?.place ? `Waiting: number ${work.place} in the queue.` : "");
    if (focused) coming.focus();
  };
  show(null);
  return { element: h("div.tx-row.tx-long", {}, start, bar, cancel, place), show };
}
