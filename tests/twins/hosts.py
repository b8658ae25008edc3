import math
import random

import numpy as np
from scipy.integrate import solve_ivp

DAYS = np.arange(15, 2056)


def host_share(day):
    return math.exp(-0.1330609 * min(max(day - 285, 0), 60) / 30 - 0.06568825 * max(day - 345, 0) / 30)


def starvation(p, density):
    return -math.log(1 - math.exp(-density * p.search_efficiency * p.days_to_starve)) / p.days_to_starve


def lsoda(p, tolerance=1e-11):
    """Pupae and adults on each day, from equations 3 and 4."""
    n, passing = p.pupal_stages, p.pupal_stages * p.emergence_rate

    def slopes(day, state):
        *pupae, adults = state.tolist()
        leaving = passing + p.pupal_mortality + p.density_dependence * sum(pupae)
        inflow = [p.larviposition_rate * adults / 2, *(passing * stage for stage in pupae)]
        deaths = p.background_mortality + starvation(p, p.host_density * host_share(day))
        return [*(inflow[i] - leaving * pupae[i] for i in range(n)), inflow[n] - deaths * adults]

    start = [p.starting_pupae / n] * n + [p.starting_adults]
    y = solve_ivp(slopes, (15, 2055), start, "LSODA", DAYS, rtol=tolerance, atol=tolerance).y
    return np.column_stack([y[:n].sum(axis=0), y[n]])


def error(found, exact):
    """Relative error, or absolute error where there is under one fly."""
    return (np.abs(found - exact) / np.maximum(exact, 1)).max()


def expected_adults(p, days):
    """The closed agent model's exact mean on each day, if there is no crowding."""
    gap, wait = round(1 / p.larviposition_rate), round(1 / p.emergence_rate)
    by_clock, pupae = np.zeros(gap), np.full(wait, p.starting_pupae / wait)
    by_clock[0] = p.starting_adults
    adults = [by_clock.sum()]
    for day in range(1, days + 1):
        by_clock = np.roll(by_clock, 1) * math.exp(-starvation(p, p.host_density * host_share(day)))
        larvae = by_clock[0] / 2
        by_clock[0] += pupae[0]
        by_clock *= math.exp(-p.background_mortality)
        pupae = np.append(pupae[1:], larvae) * math.exp(-p.pupal_mortality)
        adults.append(by_clock.sum())
    return np.array(adults)


def zone(x, y):
    return 0 if 27 <= x < 117 and 29 <= y < 53 else 1 if 17 <= x < 127 and 19 <= y < 63 else 2


class Fly:
    """The open spatial model's rules for one insect. `world` has p, rng, the day's risks, `add` and `drop`."""

    def begin(self, world, x, y, stage, age=0):
        self.world, self.x, self.y, self.stage, self.age, self.zone = world, x, y, stage, age, zone(x, y)
        return self

    def starve_move_and_breed(self):
        world = self.world
        if self.stage == "pupa":
            self.age += 1
            if self.age == round(1 / world.p.emergence_rate):
                self.stage, self.age = world.random.choice(("female", "male")), 0
        elif world.random.random() < world.starves[self.zone]:
            world.drop(self)
        else:
            heading, step = world.random.uniform(0, 2 * math.pi), world.p.step_length_m / 500
            x, y = self.x + step * math.cos(heading), self.y + step * math.sin(heading)
            if 0 <= x < 150 and 0 <= y < 80:
                self.x, self.y, self.zone = x, y, zone(x, y)
            self.age += 1
            if self.stage == "female" and self.age % round(1 / world.p.larviposition_rate) == 0:
                world.add(self.x, self.y, "pupa")

    def die(self):
        world = self.world
        if world.random.random() < (world.pupa_dies[self.zone] if self.stage == "pupa" else world.adult_dies):
            world.drop(self)


class World:
    """The open spatial model's day. A subclass says how the flies are kept."""

    def populate(self, p):
        self.p, self.adult_dies = p, 1 - math.exp(-p.background_mortality)
        for stage in ["female", "male", "pupa", "pupa"] * 690:
            age = self.random.randrange(round(1 / p.emergence_rate)) if stage == "pupa" else 0
            self.add(self.random.uniform(0, 150), self.random.uniform(0, 80), stage, age)
        return self

    def adults_in_plot(self, days):
        p, counts = self.p, []
        for day in range(1, days + 1):
            densities = [p.host_density * host_share(day), p.host_density, p.host_density]
            self.starves = [1 - math.exp(-starvation(p, density)) for density in densities]
            self.each("starve_move_and_breed")
            pupae = np.bincount([fly.zone for fly in self.agents if fly.stage == "pupa"], minlength=3)
            self.pupa_dies = (1 - np.exp(-p.pupal_mortality - p.density_dependence * pupae / [1, 1.24, 3.31])).tolist()
            self.each("die")
            counts.append(sum(fly.zone == 0 and fly.stage != "pupa" for fly in self.agents))
        return np.array(counts)


class PlainWorld(World):
    def __init__(self, seed):
        self.random, self.agents = random.Random(seed), {}

    def add(self, *details):
        self.agents[Fly().begin(self, *details)] = None

    def drop(self, fly):
        del self.agents[fly]

    def each(self, action):
        for fly in list(self.agents):
            getattr(fly, action)()
