// Each term of the lesson's glossary explains itself where a section first uses it.
// An entry is written "- **Pupa, pupae:** ..."; a plural in -s or -es needs no entry of its own.

function explainTerms() {
  const heading = document.getElementById("section-glossary");
  const entries = [...(heading?.closest("details")?.querySelector("ul")?.children ?? [])].flatMap((item) => {
    const names = item.querySelector("strong")?.textContent ?? "";
    const meaning = item.textContent.trim().slice(names.length).trim();
    return names.replace(/:$/, "").split(",").map((name) => ({ name: name.replace(/\(.*\)/, "").trim(), title: names, meaning, item }));
  }).filter(({ name }) => name).sort((a, b) => b.name.length - a.name.length);
  if (!entries.length) return;
  const either = entries.map(({ name }) => `(${name.replace(/[.*+?^${}()|[\]\\]/g, "\\$&")})`).join("|");
  const pattern = new RegExp(`(^|[^\\p{L}])(?:${either})(?:e?s)?(?!\\p{L})`, "giu");

  const note = Object.assign(document.createElement("div"), { id: "tx-term-note", hidden: true });
  const live = document.createElement("div");
  live.setAttribute("role", "status");
  live.append(note);
  document.body.append(live);
  let current = null;
  const show = (term) => {
    current?.setAttribute("aria-expanded", "false");
    note.hidden = !(current = term);
    if (!term) return;
    term.setAttribute("aria-expanded", "true");
    note.replaceChildren(Object.assign(document.createElement("strong"), { textContent: term.entry.title + " " }), term.entry.meaning);
    const { left, bottom } = term.getBoundingClientRect();
    const room = document.documentElement.clientWidth - note.offsetWidth - 8;
    Object.assign(note.style, { left: `${scrollX + Math.max(8, Math.min(left, room))}px`, top: `${scrollY + bottom + 4}px` });
  };
  addEventListener("click", ({ target }) => note.contains(target) || show(target.entry && target !== current ? target : null));
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") show(null);
    else if (event.target.entry && ["Enter", " "].includes(event.key)) event.preventDefault(), event.target.click();
  });
  addEventListener("focusin", ({ target }) => target !== current && show(null));

  const mark = (element, used) => {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) if (!walker.currentNode.parentElement.closest("a, button, code, math, h1, h2, h3, th")) texts.push(walker.currentNode);
    for (const text of texts) {
      const parts = [];
      let at = 0;
      for (const found of text.data.matchAll(pattern)) {
        const entry = entries[found.slice(2).findIndex(Boolean)];
        if (used.has(entry.item) || entry.item.parentElement.contains(text)) continue;
        used.add(entry.item);
        // Not a real button, which could not break across lines or keep its comma.
        const term = Object.assign(document.createElement("span"), { tabIndex: 0, className: "tx-term", entry, textContent: found[0].slice(found[1].length) });
        term.setAttribute("role", "button");
        term.setAttribute("aria-expanded", "false");
        parts.push(text.data.slice(at, found.index + found[1].length), term);
        at = found.index + found[0].length;
      }
      if (at) text.replaceWith(...parts, text.data.slice(at));
    }
  };
  let used = new Set();
  for (const element of document.querySelectorAll("main h2, main .tx-prose")) {
    if (element.tagName === "H2") used = new Set();
    else mark(element, used);
  }
  // A task's words may arrive later, as its instruction does.
  const markTasks = () => document.querySelectorAll(".tx-terms").forEach((words) => (words.classList.remove("tx-terms"), mark(words, new Set())));
  addEventListener("tsetse-progress", markTasks);
  markTasks();
}
