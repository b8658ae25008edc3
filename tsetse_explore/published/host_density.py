"""Lord et al. 2017, doi:10.1371/journal.pntd.0005730."""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from tsetse_explore import analysis, data
from tsetse_explore.engines import hosts, life_cycle
from tsetse_explore.published import rows
from tsetse_explore.published.rows import AUTHORS, OTHERS, Row, between, printed, rounding, sampled

PAPER = "Lord et al. 2017: host density"
_BASE = hosts.Parameters()
_CROWDED = _BASE.but(density_dependence=1e-4)

_ROUGH = (
    "The authors round each predicted catch, which makes the likelihood rough and moves its best point. We do not. "
    "Their estimates fit better with rounding, and ours without."
)
_CODE_RULES = (
    "We follow the paper. The authors' code puts 12 days between larvae, not 11, and rounds deaths from crowding down."
)


def _field() -> data.Dataset | None:
    return data.load("nagupande") if data.status("nagupande_data_R.csv") == "ready" else None


def _record() -> hosts.Record | None:
    return hosts.Record.from_table(found.table) if (found := _field()) else None


def _known_at(row: Row, reason: str, ours: str) -> Row:
    """A known difference for as long as ours is within one unit of the last digit of `ours`."""
    return row.known(reason, float(ours) - 2 * rounding(ours), float(ours) + 2 * rounding(ours))


def removal() -> Iterator[Row]:
    shot = found.table["shot"].dropna() if (found := _field()) else None

    def start(skip: int, growth: float) -> float | None:
        return None if shot is None else hosts.fit_removal(shot, skip_months=skip, host_growth=growth).initial_hosts

    for skip, months, texts in (
        (0, "all months", ("2591", "0.0794", "0.0027", "0.0828")),
        (2, "without the first two months", ("1951", "0.0657", "0.0621", "0.0693")),
    ):
        fit = None if shot is None else hosts.fit_removal(shot, skip_months=skip)
        ours = (fit.k1, fit.k2, *fit.k2_interval()) if fit else (None,) * 4
        for name, text, value in zip(("k1", "k2", "k2's lower limit", "k2's upper limit"), texts, ours, strict=True):
            row = printed(f"Figure 2: {name}, {months}", text, value)
            misprint = "It looks like a misprint: the other three limits of k2 agree."
            yield _known_at(row, misprint, "0.0760") if text == "0.0027" else row
    yield printed("Hosts at the start, r = 0, all months", "2591", start(0, 0))
    row = printed("Hosts at the start, r = 0.007, all months", "2380", start(0, 0.007))
    yield _known_at(row, "The paper's own k1 and k2 give 2,381. It may have rounded to the nearest ten.", "2381.1")
    yield printed("Hosts at the start, r = 0.015, all months", "2179", start(0, 0.015))
    yield printed("Hosts at the start, r = 0.007, without the first two months", "1763", start(2, 0.007))


def hunger() -> Iterator[Row]:
    """The host curve, and the starvation that follows from it."""
    first, third_month, last = _BASE.host_density * hosts.NAGUPANDE.share([285, 345, 2055])
    row = printed("Hosts after two months of hunting, on the curve of Figure 3", "1763", third_month * hosts.PLOT_KM2)
    yield _known_at(row, "We use the curve in the authors' files. It lies below their own removal fit.", "1609")
    yield between("Hosts per km² on the last day", "under 0.1", last, -math.inf, 0.1)
    yield between("Starvation rate of fit A at first", "under 0.01", life_cycle.starvation_rate(first), -math.inf, 0.01)
    yield printed("Starvation rate of fit A on the last day", "0.5", life_cycle.starvation_rate(last))
    row = between("Starvation rate of fit B on the last day", "none", life_cycle.starvation_rate(last, 1), 0, 0)
    yield _known_at(
        row, "By the paper's equation 6, flies starve even at σ = 1 once the hosts are nearly gone.", "0.178"
    )


def solution() -> Iterator[Row]:
    adults = hosts.solve(_BASE)["adults"]
    for day, text in ((285, "612.21"), (435, "456.08"), (585, "109.22"), (735, "10.193")):
        yield printed(f"Adults on day {day} at fit A (R's deSolve)", text, adults[day], OTHERS)
    yield between("Adults on day 1,000 at fit A", "extinct", adults[1000], -math.inf, 1)


class PrintedFit(NamedTuple):
    name: str
    settings: hosts.Parameters
    estimates: tuple[str, str]
    """σ and μb, as printed."""
    unrounded: tuple[str, str]
    """Where we know the best point to lie when predictions are not rounded."""

    @property
    def starvation(self) -> bool:
        return self.estimates[0] != "1"

    def at(self, search_shift: float = 0, mortality_shift: float = 0) -> hosts.Parameters:
        """The printed estimates, each moved by a multiple of its own rounding."""
        search, mortality = self.estimates
        return self.settings.but(
            search_efficiency=float(search) + search_shift * rounding(search) * self.starvation,
            background_mortality=float(mortality) + mortality_shift * rounding(mortality),
        )


FIT_A = PrintedFit("Fit A", _BASE, ("0.124", "0.0180"), ("0.1254", "0.0183"))
FIT_B = PrintedFit("Fit B", _BASE, ("1", "0.03697"), ("1", "0.03698"))
ERLANG = PrintedFit("Erlang", hosts.ERLANG_FIT, ("0.1350", "0.0113"), ("0.1399", "0.0123"))
VARIATIONS = (
    PrintedFit("ν = 4", _BASE.but(days_to_starve=4), ("0.241", "0.0217"), ("0.2374", "0.0213")),
    PrintedFit("ν = 8", _BASE.but(days_to_starve=8), ("0.0769", "0.0156"), ("0.0758", "0.0150")),
    PrintedFit("δ = 0.0001", _CROWDED, ("0.1873", "0.0112"), ("0.1833", "0.0109")),
    PrintedFit("δ = 0.001", _BASE.but(density_dependence=1e-3), ("0.1879", "0.00137"), ("0.1972", "0.00208")),
)


def _rounded_likelihood(theirs: PrintedFit, text: str, record: hosts.Record | None) -> Row:
    """The authors' own measure at their estimates. Those are printed rounded, and the measure inherits that."""
    name = f"{theirs.name}: negative log likelihood at the printed estimates, predictions rounded"
    if not record:
        return printed(name, text, None)
    ours, *corners = (
        hosts.negative_log_likelihood(theirs.at(*shifts), record, rounded=True)
        for shifts in ((0, 0), *itertools.product((-1, 1), repeat=2))
    )
    return printed(name, text, ours, inherited=max(abs(corner - ours) for corner in corners))


def _estimates(theirs: PrintedFit, record: hosts.Record | None) -> Iterator[Row]:
    best = hosts.fit(theirs.settings, record, starvation=theirs.starvation).parameters if record else None
    found = (best.search_efficiency, best.background_mortality) if best else (None, None)
    for symbol, text, ours, known in zip(("σ", "μb"), theirs.estimates, found, theirs.unrounded, strict=True):
        if text != "1":
            yield _known_at(printed(f"{theirs.name}: {symbol}", text, ours), _ROUGH, known)


def fits() -> Iterator[Row]:
    record = _record()
    for theirs, misfit in ((FIT_A, "2216"), (FIT_B, "4694")):
        yield from _estimates(theirs, record)
        yield _rounded_likelihood(theirs, misfit, record)
    for theirs in VARIATIONS:
        yield from _estimates(theirs, record)
    crowded = hosts.fit(_BASE.but(density_dependence=0.01), record).parameters if record else None
    yield between("δ = 0.01: μb", "under 0.001", crowded.background_mortality if crowded else None, -math.inf, 0.001)


def erlang() -> Iterator[Row]:
    record = _record()
    yield from _estimates(ERLANG, record)
    row = _rounded_likelihood(ERLANG, "2150", record)
    yield _known_at(
        row, "Unexplained. The gap is 2 in 2,150, about the size of the bumps that rounding makes.", "2152.2"
    )


def _gain(record: hosts.Record | None, months: int) -> float | None:
    """How much lower fit A's AIC is than fit B's, with negative binomial errors."""
    if not record:
        return None
    a, b = (hosts.fit(_BASE, record, starvation=on, errors="negative_binomial", months=months) for on in (True, False))
    return b.aic - a.aic


def claims() -> Iterator[Row]:
    """What the paper concludes from its fits."""
    record = _record()
    name, better = "Our negative binomial, {} months: AIC of fit B less that of fit A", "A is better to day 600"
    yield between(name.format("first 20"), better, _gain(record, hosts.CLAIMED_MONTHS), 0, math.inf)
    row = between(name.format("all 69"), "A is better", _gain(record, len(hosts.CATCH_DAYS)), 0, math.inf)
    yield _known_at(
        row,
        "The late catches pull σ to 1, because no closed population can explain them. The paper's Poisson fit gives "
        "them little weight, and it claims only the first 20 months.",
        "-2.00",
    )
    width = saving = None
    if record:
        fit = hosts.fit(_BASE, record)
        width = float(np.ptp(fit.interval("search_efficiency")))
        saving = fit.negative_log_likelihood - hosts.fit(_CROWDED, record).negative_log_likelihood
    row = printed("Fit A: width of σ's 95% interval (Figure 3)", "0.002", width, inherited=rounding("0.002"))
    yield _known_at(
        row, "Ours is a profile of the smooth likelihood. The paper's text gives 0.004, not 0.002.", "0.0083"
    )
    row = between("Misfit saved by pupal crowding, δ = 0.0001", "no better fit", saving, -math.inf, 0)
    yield _known_at(
        row, "The paper says that crowding did not improve the fit. In the authors' saved fits it does.", "166"
    )


def stage_ratios() -> Iterator[Row]:
    """Pupae and adults once a population with steady hosts has stopped growing."""

    def pupae_per_adult(flies: pd.DataFrame) -> float:
        return float(flies["pupae"].loc[1800:].sum() / flies["adults"].loc[1800:].sum())

    steady = hosts.FIGURE_4.but(hunting=False)
    script = steady.but(search_efficiency=0.17, background_mortality=0.01, density_dependence=1e-4)
    where = "σ = 0.17, μb = 0.01 and δ = 0.0001"
    yield printed(f"Adults per pupa, one pupal stage, at {where}", "1.7", 1 / pupae_per_adult(hosts.solve(script)))
    ours = pupae_per_adult(hosts.solve(script.but(pupal_stages=20)))
    yield printed(f"Pupae per adult, Erlang, at {where}", "1.1", ours)
    ours = pupae_per_adult(hosts.solve(steady.but(pupal_stages=20)))
    yield _known_at(
        printed("Pupae per adult, Erlang, at Figure 4's settings", "1.1", ours),
        f"The paper does not give its settings. Both its ratios follow from {where}, as in one of its scripts.",
        "1.31",
    )
    runs = pd.concat(hosts.simulate(steady, closed=True, seed=seed, authors_rules=True) for seed in range(10))
    yield printed("Pupae per adult, closed agent model, authors' rules", "1.2", pupae_per_adult(runs.sort_index()))


AUTHORS_PRCC = {
    "days_to_starve": -0.99,
    "density_dependence": 0.92,
    "larviposition_rate": -0.56,
    "pupal_mortality": 0.51,
    "emergence_rate": 0.26,
}
"""With σ, computed from the authors' own 405 fits with 250 starting pupae, after their cut at μb = 0.005."""
_OUR_PRCC = {
    "density_dependence": "0.94",
    "larviposition_rate": "-0.66",
    "pupal_mortality": "0.62",
    "emergence_rate": "0.38",
}
_PLOTTED_PRCC = {"emergence_rate": ("-0.51", "0.32"), "pupal_mortality": ("0.09", "0.54")}
"""Typed into the authors' plotting script, and where we know ours to lie."""


def sensitivity() -> Iterator[Row]:
    inputs = list(hosts.SENSITIVITY_GRID)
    every: dict[str, float] = {}
    with_250: dict[str, float] = {}
    if record := _record():
        runs = analysis.sweep(lambda p: hosts.fit(p, record).estimates(), _BASE, hosts.SENSITIVITY_GRID)
        kept = runs[runs["background_mortality"] >= hosts.LEAST_PLAUSIBLE_MORTALITY]
        every.update(analysis.prcc(kept, inputs, "search_efficiency"))
        with_250.update(analysis.prcc(kept[kept["starting_pupae"] == 250], list(AUTHORS_PRCC), "search_efficiency"))

    def strength(name: str, expected: str, low: float, high: float) -> Row:
        return between(f"PRCC with σ: {name}", expected, every.get(name), low, high)

    yield strength("days_to_starve", "strong, negative", -1, -0.5)
    yield strength("density_dependence", "strong, positive", 0.5, 1)
    yield strength("emergence_rate", "not named as strong", -0.5, 0.5)
    reason = "All the authors' saved fits give 0.45 in size, just under the paper's line. Ours are just over it."
    yield _known_at(strength("larviposition_rate", "not named as strong", -0.5, 0.5), reason, "-0.57")
    yield _known_at(strength("pupal_mortality", "not named as strong", -0.5, 0.5), reason, "0.54")
    reason = "The starting number of pupae acts in our fits. It seems not to have reached the authors' solver."
    yield _known_at(strength("starting_pupae", "not named as strong", -0.5, 0.5), reason, "0.70")
    for name, value in AUTHORS_PRCC.items():
        row = printed(f"PRCC with σ, 250 starting pupae: {name}", f"{value:.2f}", with_250.get(name), AUTHORS)
        reason = "The signs and the order agree. The sizes do not, perhaps because rounding scatters their fits."
        yield _known_at(row, reason, _OUR_PRCC[name]) if name in _OUR_PRCC else row
    for name, (text, known) in _PLOTTED_PRCC.items():
        row = printed(f"PRCC with σ in the plotting script: {name}", text, every.get(name), AUTHORS)
        yield _known_at(
            row, "The value typed into that script does not follow from the authors' own saved fits.", known
        )


NETLOGO_RUNS = 9
NETLOGO_MEANS = {
    (True, 1, 1): 246.22,
    (True, 1, 285): 359.50,
    (True, 286, 600): 290.34,
    (True, 601, 1000): 7.38,
    (False, 1, 285): 400.00,
    (False, 286, 600): 325.94,
    (False, 601, 1000): 26.47,
    (False, 1001, 2055): 4.18,
}
"""Mean adults in the plot by (closed, first day, last day), over the authors' result files 2 to 10.

Their first file is not a replicate of the others: it holds twice the late flies.
"""


def _runs(count: int, *, closed: bool, authors_rules: bool) -> pd.DataFrame:
    """Adults in the plot, by [day, run]."""
    runs = (hosts.simulate(hosts.FIGURE_4, closed=closed, seed=n, authors_rules=authors_rules) for n in range(count))
    return pd.concat([run["adults"] for run in runs], axis=1, ignore_index=True)


def _against_runs(name: str, expected: float, their_runs: int, ours: pd.Series, against: str) -> Row:
    """Two means of runs. If the models are the same, theirs scatter as ours do."""
    return sampled(name, expected, ours.mean(), ours.std() * math.sqrt(1 / their_runs + 1 / len(ours)), against)


def _adults(runs: pd.DataFrame, closed: bool, first: int, last: int, rules: str = "authors' rules") -> Row:
    days = f"day {first}" if first == last else f"days {first:,} to {last:,}"
    name = f"Mean adults, {'closed' if closed else 'open'} plot, {days}, {rules}"
    return _against_runs(name, NETLOGO_MEANS[closed, first, last], NETLOGO_RUNS, runs.loc[first:last].mean(), AUTHORS)


def _squares(name: str, expected: float, runs: pd.DataFrame) -> Row:
    name = f"Figure 4: sum of squares, {name}"
    if not (record := _record()):
        return dataclasses.replace(sampled(name, expected, None, 0), tolerance="–")
    return _against_runs(name, expected, 10, runs.apply(hosts.residual_sum_of_squares, record=record), rows.PAPER)


def closed_plot() -> Iterator[Row]:
    runs = _runs(300, closed=True, authors_rules=True)
    yield _squares("closed, authors' rules", 294, runs)
    last = np.flatnonzero(runs.iloc[:, :10].sum(axis=1))[-1]
    yield between("Figure 4: last day with an adult in ten closed runs", "before 1,000", last, 0, 1000)
    yield _adults(runs, True, 1, 1).known("Our starting pupae begin to emerge on day 1, and theirs on day 2.", 250, 252)
    for first, last in ((1, 285), (286, 600), (601, 1000)):
        yield _adults(runs, True, first, last)


def spatial() -> Iterator[Row]:
    """The open plot."""
    runs = _runs(80, closed=False, authors_rules=True)
    yield _squares("open, authors' rules", 43, runs)
    reason = "Unexplained. Their saved runs start with about 278 adults in the plot, where their code implies 244."
    yield _adults(runs, False, 1, 285).known(reason, 334, 368)
    yield _adults(runs, False, 286, 600)
    yield _adults(runs, False, 601, 1000)
    reason = "Unexplained. Even with the rules of the authors' code, we hold about 13% more late flies than their runs."
    yield _adults(runs, False, 1001, 2055).known(reason, 4.5, 4.95)
    runs = _runs(10, closed=False, authors_rules=False)
    yield _squares("open, the paper's rules", 43, runs).known(_CODE_RULES, 30.5, 38)
    yield _adults(runs, False, 1001, 2055, "the paper's rules").known(_CODE_RULES, 5.1, 5.8)


QUICK = (removal, hunger, solution, fits)
SLOW = (erlang, claims, stage_ratios, closed_plot, spatial, sensitivity)
