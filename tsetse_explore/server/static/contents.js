// The bar that says where the student is and what is done, and opens into a list of the sections.

function unfold(element) {
  const section = element?.closest("details.tx-section");
  if (section) section.open = true;
  return element;
}

function showContents(lesson) {
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const target = () => location.hash.length > 1 && document.getElementById(location.hash.slice(1));
  const follow = () => target() && unfold(target()).scrollIntoView();
  addEventListener("hashchange", follow);
  follow();
  if (!document.querySelector(".tx-task")) return;

  const sections = [];
  for (const element of document.querySelectorAll("main h1, main h2:not(#go-deeper), .tx-task")) {
    if (element.tagName === "FORM") sections[sections.length - 1]?.tasks.push(element);
    else sections.push({ heading: element, tasks: [], core: !element.closest("details.tx-section") });
  }
  const [pips, count, here] = ["tx-pips", "tx-count", "tx-here"].map((className) => make("span", { className }));
  const lists = make("div", { className: "tx-lists" });
  const bar = make("details", {}, make("summary", {}, make("strong", {}, "Contents"), pips, count, here), lists);
  const nav = make("nav", { className: "tx-contents" }, bar);
  nav.setAttribute("aria-label", "Contents");
  document.querySelector("main").before(nav);
  addEventListener("click", (event) => (!bar.contains(event.target) || event.target.closest("a, button")) && (bar.open = false));
  addEventListener("keydown", ({ key }) => key === "Escape" && (bar.open = false));

  const isDone = (task) => task.dataset.done === "true";
  const title = ({ heading }) => (heading.tagName === "H1" ? "First look" : heading.textContent);
  const goTo = (task) => {
    unfold(task).dispatchEvent(new Event("tsetse-open"));
    task.scrollIntoView({ block: "center" });
    task.querySelector("input, textarea, button")?.focus({ preventScroll: true });
  };
  const item = (section) => make("li", {},
    make("a", { href: `#${(section.heading.id ||= "top")}`, onclick: () => unfold(section.heading) }, title(section)),
    ...section.tasks.map((task) => make("button", { type: "button", className: isDone(task) ? "tx-done" : "", onclick: () => goTo(task) },
      `${task.getAttribute("aria-label")}: ${task.dataset.name}${isDone(task) ? " ✓" : ""}`)));
  const list = (name, core) => make("div", {}, make("strong", {}, name), make("ul", {}, ...sections.filter((one) => one.core === core).map(item)));
  let painted;
  const paint = () => {
    const now = sections.flatMap((one) => one.tasks.map(isDone)).join();
    const core = sections.filter((one) => one.core).flatMap((one) => one.tasks);
    const progress = { done: core.filter(isDone).length, all: core.length };
    try {
      const [key, text] = [`tsetse-explore/1/${lesson}/progress`, JSON.stringify(progress)];
      if (localStorage.getItem(key) !== text) localStorage.setItem(key, text);
    } catch {
      // The index then shows no progress; the tasks say that nothing is being kept.
    }
    if (painted === (painted = now)) return;
    pips.replaceChildren(...core.map((task) => make("i", { className: isDone(task) ? "tx-done" : "" })));
    count.textContent = `${progress.done} of ${progress.all} core tasks done`;
    lists.replaceChildren(list("The core", true), list("Go deeper", false));
  };
  const locate = () => {
    const passed = sections.filter(({ heading }) => heading.getBoundingClientRect().top < innerHeight / 3);
    here.textContent = passed.length > 1 ? title(passed[passed.length - 1]) : "";
  };
  addEventListener("tsetse-progress", paint);
  addEventListener("scroll", locate, { passive: true });
  paint();
}
