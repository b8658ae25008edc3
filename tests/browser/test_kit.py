import re
import sys
from urllib.parse import quote

from tests.browser.actions import box, choose_file, download, expect, explain, open_task, press, type_in, unfold
from tests.support import chromium, server
from tests.support.mirror import mirror
from tsetse_explore import data

HOSTILE = "<img src=x onerror=window.hacked=1>"
_STALL_ONCE = """
const create = URL.createObjectURL;
URL.createObjectURL = (blob) => {
  if (blob.type.includes("javascript") && !window.stalled) {
    for (const end = performance.now() + 2500; performance.now() < end; ) window.stalled = true;
  }
  return create(blob);
};"""


def test_a_slow_computer_still_gets_a_live_page(site, visit):
    page = visit("about:blank", "true")
    page.add_init_script(_STALL_ONCE)
    page.goto(site.page("01_trap_area"), timeout=240_000)
    type_in(page.locator("#origins"), "days", "12")
    expect(page.locator("#origins .tx-sentence")).to_contain_text("By day 12")
    assert page.evaluate("window.stalled")


def test_a_late_result_fades_and_what_was_typed_stays(site, visit):
    page = visit(site.page("01_trap_area"))
    explorer, kernels = page.locator("#origins"), site.kernels()
    box(explorer, "efficiency").evaluate("""box => {
        window.seen = new Set();
        const note = () => queueMicrotask(() => seen.add(box.value));
        new MutationObserver(note).observe(box.closest("section"), { subtree: true, attributes: true });
    }""")
    for kernel in kernels:
        kernel.suspend()
    try:
        type_in(explorer, "days", "12")
        type_in(explorer, "efficiency", "0.2")
        expect(page.locator("#origins.tx-late")).to_be_visible()
        expect(page.locator("#tx-connection")).to_contain_text("waiting its turn")
        page.evaluate("seen.clear()")
    finally:
        for kernel in kernels:
            kernel.resume()
    page.wait_for_function("location.search.includes('efficiency=0.2')")
    expect(page.locator(".tx-late")).to_have_count(0)
    assert page.evaluate("[...seen]") == ["0.2"]


def test_a_bad_link_still_opens_and_its_text_stays_text(site, visit):
    query = f"origins.days=12&origins.step_length_m=9999&origins.efficiency={quote(HOSTILE)}&theme=x&template=y"
    page = visit(site.page("01_trap_area", query))
    explorer = page.locator("#origins")
    expect(explorer.locator(".tx-error")).to_contain_text(
        "step_length_m (Daily step length) must be a number from 100 to 1000"
    )
    expect(explorer.locator(".tx-error")).to_contain_text(HOSTILE)
    expect(explorer.locator(".tx-sentence")).to_contain_text("By day 12")
    assert page.evaluate("window.hacked") is None
    type_in(explorer, "days", "forty")
    expect(explorer.locator(".tx-error")).to_contain_text("Days of trapping must be a whole number from 1 to 30")
    expect(box(explorer, "days")).to_have_value("12")


def test_presets_reset_pin_play_and_python(site, visit):
    explorer = visit(site.page("01_trap_area")).locator("#origins")
    sentence = explorer.locator(".tx-sentence")
    explorer.get_by_label("Preset").select_option("A month of trapping (Figure 4)")
    expect(box(explorer, "days")).to_have_value("30")
    press(explorer, "Pin")
    expect(explorer.locator(".tx-pin")).to_contain_text("A: Days of trapping: 30")
    press(explorer, "Show the Python")
    expect(explorer.locator(".tx-code")).to_contain_text("days=30")
    press(explorer, "Reset")
    expect(sentence).to_contain_text("By day 5 ")
    expect(explorer.locator(".tx-code")).to_contain_text("traps.Parameters()")
    press(explorer, "Play")
    expect(sentence).to_contain_text("By day 30 ")
    expect(explorer.get_by_role("button", name="Play")).to_be_visible()


def test_a_drag_sends_only_the_newest_value(site, visit):
    explorer = visit(site.page("01_trap_area")).locator("#origins")
    expect(explorer.locator(".tx-figure img")).to_have_js_property("naturalWidth", 900)
    explorer.evaluate("""card => {
        window.pictures = 0;
        card.addEventListener("load", () => pictures++, true);
        const slider = card.querySelector("[data-setting=days] input");
        for (let day = 6; day <= 30; day++) { slider.value = day; slider.dispatchEvent(new Event("input")); }
    }""")
    expect(explorer.locator(".tx-sentence")).to_contain_text("By day 30 ")
    assert explorer.page.evaluate("pictures") <= 2


def test_long_work_cancel_stale_and_seeds(site, visit):
    page = unfold(visit(site.page("02_host_density")))
    study, fit, spatial = (page.locator(f"#{key}") for key in ("sensitivity", "fit", "map"))
    expect(study.locator(".tx-promise")).to_contain_text(re.compile("You will get:.+It takes about"))
    press(study, "Run 1,215 fits")
    expect(study.get_by_label("Progress")).to_be_visible()
    press(study, "Cancel")
    expect(study.locator(".tx-error")).to_contain_text("Cancelled")
    press(fit, "Fit")
    expect(fit.locator(".tx-sentence")).to_contain_text("Misfit")
    type_in(fit, "days_to_starve", "4")
    expect(fit.locator(".tx-stale")).to_contain_text("Stale")
    expect(spatial.locator(".tx-figure img")).to_be_visible()
    picture = spatial.locator(".tx-figure img").get_attribute("src")
    press(spatial, "New random run")
    expect(spatial.get_by_label("Seed")).not_to_have_value("1")
    expect(spatial.locator(".tx-figure img")).not_to_have_attribute("src", picture)


def test_work_survives_a_reload_and_moves_to_another_browser(site, visit):
    page = visit(site.page("01_trap_area"))
    open_task(page, "radius").get_by_label("Answer").fill("1.8")
    explain(page, HOSTILE)
    page.get_by_label("Your name").fill("Chipo")
    type_in(page.locator("#origins"), "days", "10")
    page.wait_for_url("**origins.days=10*")
    press(page.locator("#origins"), "Pin")
    expect(page.locator(".tx-pin img")).to_be_visible()
    saved, report = download(page, "Save my work"), download(page, "Download my report").decode()
    assert "Chipo" in report and "1 of 9 tasks right" in report and HOSTILE not in report

    page.reload()
    elsewhere = visit(site.page("01_trap_area"))
    expect(elsewhere.get_by_label("Your name")).to_have_value("")
    choose_file(elsewhere.locator(".tx-work"), "work.json", saved)
    for restored in (page, elsewhere):
        expect(restored.locator("[data-kind=explain] textarea")).to_have_value(HOSTILE)
        expect(restored.locator("#origins .tx-sentence")).to_contain_text("By day 10 ")
        expect(restored.locator(".tx-pin")).to_contain_text("A: Days of trapping: 10. By day 10 ")
    press(elsewhere, "Clear my answers")
    expect(elsewhere.get_by_label("Your name")).to_have_value("")
    press(elsewhere, "Undo")
    expect(elsewhere.get_by_label("Your name")).to_have_value("Chipo")


def test_uploads(site, visit):
    page = unfold(visit(site.page("04_moran_curve")))
    panel, picture = page.get_by_label("Your own catch series"), page.locator("#own_series .tx-figure img")
    assert download(panel, "Download a template") == data.template("series")
    rows = "".join(f"{month:02}/04/2015;{month * 5 % 7},5;{'x' * 1000}\n" for month in range(1, 13))
    # Padded far past the size of one message.
    choose_file(panel, HOSTILE + ".csv", f"Date;Catch;Remark\n{rows}".encode() + (b" " * 999 + b"\n") * 21_000)
    panel.get_by_label("day first or month first").select_option("mdy")
    expect(panel.locator("table")).to_contain_text("2015-05")
    expect(panel).to_contain_text(f"In use: Your file: {HOSTILE}")
    expect(picture).to_have_attribute("alt", re.compile(re.escape(HOSTILE)))
    for content, message in (
        (b"date,catch\n2015-01,few\n", "Row 2, column 'catch'"),
        (bytes(26_000_000), "limit is 25 MB"),
    ):
        choose_file(panel, "bad.csv", content)
        expect(panel.locator(".tx-error")).to_contain_text(message)
        expect(panel).to_contain_text(f"In use: Your file: {HOSTILE}")
    assert page.evaluate("window.hacked") is None


def test_the_download_button(visit, field_folder, tmp_path):
    served = dict.fromkeys(data.FILES, b"corrupt")
    with mirror(served) as address:
        env = {"TSETSE_EXPLORE_DATA": str(tmp_path), "TSETSE_EXPLORE_MIRROR": address, "NO_PROXY": "127.0.0.1"}
        with server.lessons(env=env) as empty:
            page = unfold(visit(empty.page("02_host_density")))
            source, picture = page.locator(".tx-source"), page.locator("#by_hand .tx-figure img")
            expect(page.locator(".tx-comparison")).to_contain_text("needs data")
            press(source, "Download the field data")
            expect(source.locator(".tx-error")).to_contain_text("corrupt")
            assert "Simulated stand-in" in picture.get_attribute("alt") and not list(tmp_path.iterdir())
            served.update({name: (field_folder / name).read_bytes() for name in data.FILES})
            press(source, "Download the field data")
            expect(page.locator(".tx-comparison")).not_to_contain_text("needs data")
            expect(picture).to_have_attribute("alt", re.compile("Field data"))
            page.close()


def test_the_same_notebook_in_jupyterlab(visit, tmp_path):
    command = [
        sys.executable,
        "-m",
        "tsetse_explore",
        "lab",
        str(tmp_path),
        "--no-browser",
        "--port",
        str(server.free_port()),
    ]
    with server.running(command, env={"JUPYTERLAB_SETTINGS_DIR": str(tmp_path / ".settings")}) as lab:
        page = visit(
            f"{lab.url}lab/tree/01_trap_area.ipynb?token={lab.token}",
            ready="document.querySelector('.jp-Notebook .jp-Cell')",
        )
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_text("Run All Cells", exact=True).click()
        expect(page.locator(".tx-comparison")).to_be_attached()
        page.locator(".jp-WindowedPanel-outer").evaluate("panel => panel.scrollTo(0, 0)")
        page.locator("#flies").scroll_into_view_if_needed()
        expect(page.locator("#flies .tx-caption")).to_contain_text("Day 10")
        page.locator("#unknown").scroll_into_view_if_needed()
        press(page.locator("#unknown"), "Release and search")
        expect(page.locator("#unknown .tx-budget")).to_contain_text("200 of 300")
        explorer = page.locator("#origins")
        type_in(explorer, "days", "11")
        expect(explorer.locator(".tx-sentence")).to_contain_text("By day 11 ")
        assert b"flies_caught" in download(explorer, "Download CSV")
        press(explorer, "Show the Python")
        expect(explorer.locator(".tx-code")).to_contain_text("days=11")
        press(explorer, "Copy link")
        page.goto(explorer.get_by_label("Link to these settings").input_value())
        page.wait_for_function(chromium.FIRST_PICTURE)
        expect(explorer.locator(".tx-sentence")).to_contain_text("By day 11 ")
        page.close()
