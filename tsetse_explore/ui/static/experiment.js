// The button and the budget of a mystery's explorer. The experiments are kept with the task's answers.

function experimentBench({ lesson, key, experiment }, tell, look) {
  const trials = mysteryTrials(notebook(lesson), key);
  const go = button(experiment.button, () => tell("experiment"), ".tx-primary");
  const bar = h("progress", { "aria-label": "Budget left" });
  const words = h("p.tx-budget", { role: "status" });
  let shown;
  notebook(lesson).onReplaced(() => shown && shown !== JSON.stringify(trials.current()) && look());
  const show = ({ budget: { all, left, cost }, trial }) => {
    const kept = trials.current();
    if (trial.token === kept.token && trial.experiments.length > kept.experiments.length) trials.update({ experiments: trial.experiments });
    shown = JSON.stringify(trials.current());
    go.setAttribute("aria-disabled", String(trial.revealed || left <= 0));
    Object.assign(bar, { max: all, value: left });
    const amount = (number) => number.toLocaleString("en");
    const next = trial.revealed ? "This mystery is over." : left > 0 ? `This one uses ${amount(cost)}.` : "Now give your answer below.";
    say(words, `${amount(left)} of ${amount(all)} ${experiment.spent_on} left. ${next}`);
  };
  return { element: h("div.tx-bench", {}, h("div.tx-row", {}, go, bar), words), show, held: () => ({ trial: trials.current() }) };
}
