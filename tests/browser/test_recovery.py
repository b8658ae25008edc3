"""After each kind of break, a page carries on by itself with all that the student had."""

import re

import pytest

from tests.browser.actions import box, choose_file, download, expect, explain, press, type_in, unfold
from tests.browser.test_sharing import SERIES
from tests.support import server
from tests.support.network import Network


class Student:
    """Has changed a setting, pinned it, answered a task and loaded a file."""

    def __init__(self, page, file=None):
        self.page, self.explorer = unfold(page), page.locator("#cobweb")
        self.panel, self.own = page.get_by_label("Your own catch series"), page.locator("#own_series")
        self.sliders = self.explorer.locator("input[type=range]")
        self.move(0, "End")
        press(self.explorer, "Pin")
        expect(self.explorer.locator(".tx-pin img")).to_be_visible()
        explain(page, "Because")
        if file:
            self.panel.locator("input[type=file]").set_input_files(file)
        else:
            choose_file(self.panel, "mine.csv", SERIES.replace("catch", "seen").encode())
            self.panel.locator(".tx-question select").select_option("seen")
        expect(self.own.locator(".tx-figure img")).to_have_attribute("alt", re.compile("mine.csv"))
        self.pin, self.setting = self.explorer.locator(".tx-pin").inner_text(), self.sliders.first.input_value()
        page.evaluate("window.neverReloaded = true")

    def move(self, slider, key):
        image = self.explorer.locator(".tx-figure img")
        expect(image).to_be_visible()
        before = image.get_attribute("src")
        self.sliders.nth(slider).press(key)
        expect(image).not_to_have_attribute("src", before)

    def assert_whole(self):
        self.move(1, "ArrowRight")
        expect(self.sliders.first).to_have_value(self.setting)
        assert self.explorer.locator(".tx-pin").inner_text() == self.pin
        assert b"mine.csv" in download(self.own, "Download CSV")
        report = download(self.page, "Download my report").decode()
        assert "Because" in report and "pin A" in report and "only its settings" not in report
        assert self.page.evaluate("window.neverReloaded")
        expect(self.page.locator(".tx-error:not(:empty), #tx-connection:not(:empty)")).to_have_count(0)


def test_killed_kernels_are_replaced_and_long_work_starts_again(visit, tmp_path):
    (file := tmp_path / "mine.csv").write_text(SERIES)
    with server.lessons() as site:
        student, forgetful = (
            Student(visit(site.page("04_moran_curve"))),
            Student(visit(site.page("04_moran_curve")), file),
        )
        file.unlink()
        fit = unfold(visit(site.page("02_host_density"))).locator("#fit")
        press(fit, "Fit")
        expect(fit.locator(".tx-sentence")).to_contain_text("Misfit")
        press(fit, "Pin")
        study = fit.page.locator("#sensitivity")
        press(study, "Run 1,215 fits")
        expect(study.get_by_label("Progress")).to_be_visible()
        for kernel in site.kernels():
            kernel.kill()
        student.assert_whole()
        expect(study.locator(".tx-figure img")).to_be_visible(timeout=120_000)

        type_in(fit, "days_to_starve", "5")
        expect(fit.locator(".tx-stale")).to_contain_text("Press “Fit”")
        expect(fit.locator(".tx-figure img")).to_be_visible()
        expect(fit.locator(".tx-pin")).to_contain_text("Misfit")

        press(forgetful.own, "Reset")
        expect(forgetful.panel).to_contain_text("Choose “mine.csv” again")
        expect(forgetful.own.locator(".tx-figure img")).to_have_attribute("alt", re.compile("Simulated"))
        assert "Traceback" not in site.output


def test_a_class_link_and_its_pages_outlast_the_server_until_the_link_is_replaced(visit, tmp_path):
    flags, env = ("--classroom", "--port", str(server.free_port())), {"TSETSE_EXPLORE_STATE": str(tmp_path)}
    with server.lessons(*flags, env=env) as first:
        student = Student(visit(first.page("04_moran_curve")))
    expect(student.page.locator("#tx-connection")).to_contain_text("Reconnecting")
    with server.lessons(*flags, env=env) as second:
        assert second.token == first.token
        student.assert_whole()
    with server.lessons(*flags, "--new-link", env=env) as third:
        assert third.token != first.token and third.get(first.page("index"))[0] == 403
        expect(student.page.locator("#tx-connection")).to_contain_text("The class link has changed")


@pytest.mark.parametrize("way", ["request", "answer"])
def test_a_dropped_message_is_made_good_and_nothing_is_done_twice(site, visit, way):
    dropping = []

    def lossy(line):
        real = line.connect_to_server()

        def unless(lost, send):
            return lambda message: dropping.pop() if lost and dropping else send(message)

        line.on_message(unless(way == "request", real.send))
        real.on_message(unless(way == "answer", line.send))

    page = visit(site.page("01_trap_area"), before=lambda page: page.route_web_socket("**/channels*", lossy))
    explorer = unfold(page).locator("#origins")
    expect(page.locator(".tx-comparison table")).to_be_attached()
    dropping.append(1)
    type_in(explorer, "days", "12")
    expect(explorer.locator(".tx-sentence")).to_contain_text("By day 12 ")
    dropping.append(1)
    press(explorer, "Pin")
    type_in(explorer, "days", "13")
    expect(explorer.locator(".tx-sentence")).to_contain_text("By day 13 ")
    expect(explorer.locator(".tx-pin")).to_have_count(1)
    dropping.append(1)
    for _ in range(2):
        press(page.locator("#unknown"), "Release and search")
    expect(page.locator("#unknown .tx-budget")).to_contain_text("100 of 300")
    assert not dropping


def test_a_line_that_goes_silent_for_five_minutes(visit):
    """The page's clock is run forward, and the server is set to forget a page sooner than it would."""
    with server.lessons("--idle-minutes", "0.1") as site, Network(site.url) as wifi:
        url = site.page("04_moran_curve").replace(site.url, wifi.url)
        student = Student(visit(url, before=lambda page: page.clock.install()))
        wifi.cut = True
        student.sliders.nth(2).press("End")
        moved = student.sliders.nth(2).input_value()
        for _ in range(30):
            student.page.clock.run_for(10_000)
            student.page.wait_for_timeout(300)
        expect(student.page.locator("#tx-connection")).to_contain_text("Reconnecting")
        wifi.cut = False
        student.assert_whole()
        expect(student.sliders.nth(2)).to_have_value(moved)


def test_an_unused_page_gives_up_its_place_and_joins_again_at_a_touch(visit):
    with server.lessons("--max-kernels", "1", "--idle-minutes", "0.1") as site:
        explorer = visit(site.page("01_trap_area")).locator("#origins")
        assert site.get(site.page("index"))[0] == 503
        server.wait_until(lambda: site.get(site.page("index"))[0] == 200)
        type_in(explorer, "days", "12")
        expect(explorer.locator(".tx-sentence")).to_contain_text("By day 12 ")
        expect(box(explorer, "days")).to_have_value("12")


def test_after_a_reload_a_file_is_asked_for_by_name(site, visit):
    student = Student(visit(site.page("04_moran_curve")))
    student.page.reload()
    unfold(student.page)
    expect(student.panel).to_contain_text("Choose “mine.csv” again")
    expect(student.explorer.locator(".tx-pin img")).to_be_visible()
