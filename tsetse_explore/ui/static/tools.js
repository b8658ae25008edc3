// What a student can take away from an explorer. On a phone it is folded behind one button.

function takeAway(form, ask, current) {
  const link = h("input", { type: "text", readonly: true, "aria-label": "Link to these settings" });
  const linkRow = h("div.tx-row.tx-link", { hidden: true }, link, h("span", { role: "status" }));
  const code = h("pre.tx-code", { hidden: true, tabindex: 0, role: "group", "aria-label": "Python code" });
  const fetchCode = async () => {
    const reply = await ask("python");
    code.hidden = !reply;
    say(code, reply?.code);
    python.setAttribute("aria-expanded", String(!code.hidden));
  };
  const python = button("Show the Python", () => {
    if (code.hidden) return fetchCode();
    python.setAttribute("aria-expanded", String(!(code.hidden = true)));
  });
  const copy = () => {
    linkRow.hidden = false;
    link.value = linkTo(form, current());
    link.select();
    say(linkRow.lastChild, document.execCommand("copy") ? "Copied" : "Copy this"); // the clipboard API needs https
  };
  const more = button("Share or download", () => more.setAttribute("aria-expanded", String(more.getAttribute("aria-expanded") !== "true")), ".tx-more");
  [python, more].forEach((one) => one.setAttribute("aria-expanded", "false"));
  const buttons = h("span.tx-row.tx-take", {}, button("Copy link", copy),
    button("Download CSV", () => ask("csv").then(download)), button("Download PNG", () => ask("png").then(download)), python);

  let described;
  const follow = () => {
    const state = current();
    if (!linkRow.hidden && link.value !== linkTo(form, state)) linkRow.hidden = true;
    const now = JSON.stringify([state.link, state.alt, state.trial]);
    if (!code.hidden && now !== described) fetchCode();
    described = now;
  };
  return { buttons: [more, buttons], shown: [linkRow, code], follow };
}

// The pinned runs. `remove` is given a pin's letter.
function pinBoard(address, remove) {
  const element = h("div.tx-pins");
  let pinned = (inVoila && tab.read(address + "/pins")) || [];
  const show = async (given) => {
    const known = (pin) => pinned.find((old) => old.image && old.letter === pin.letter && !pin.picture);
    const next = await Promise.all(given.map(async (pin) => {
      if (known(pin)) return known(pin);
      const thumbnail = layeredPicture();
      if (pin.picture) await thumbnail.show(pin.picture);
      thumbnail.image.alt = `Pin ${pin.letter}. ${pin.sentence ?? ""}`;
      return { ...pin, image: pin.picture && thumbnail.image, free: thumbnail.free, picture: undefined };
    }));
    if (next.length === element.children.length && next.every((pin, i) => pin === pinned[i])) return;
    pinned.filter((pin) => !next.includes(pin)).forEach((pin) => pin.free?.());
    pinned = next;
    tab.write(address + "/pins", pinned.map(({ letter, settings, data }) => ({ letter, settings, data })));
    element.replaceChildren(...pinned.map((pin) =>
      h("div.tx-pin", {}, pin.image,
        h("p", {}, h("strong", {}, `${pin.letter}: ${pin.words}. `), pin.sentence ?? "Run these settings again to see them."),
        button(`Remove pin ${pin.letter}`, () => remove(pin.letter)))));
  };
  const take = (loaded) => {
    pinned.forEach((pin) => pin.free?.());
    pinned = loaded;
  };
  return { element, show, take, held: () => pinned.map(({ letter, settings, data, image }) => ({ letter, settings, data, seen: !!image })) };
}
