"""Several real pages on the same kernels: none may notice another."""

import json
import os
import re

import pytest

from tests.browser.actions import box, choose_file, download, expect, explain, press, type_in, unfold
from tests.support import server
from tests.support.visitor import Visitor, framed
from tsetse_explore.server.pool import REQUESTS_FOR_A_PAGE
from tsetse_explore.ui import limits

SERIES = "date,catch\n" + "".join(f"{2000 + n // 12}-{n % 12 + 1:02},{n * 7 % 11}\n" for n in range(30))
FULL_FIT = "The full fit"
_LITTLE_ROOM = """import os
if os.environ.get("TSETSE_EXPLORE_SHARED"):
    from tsetse_explore.ui import limits
    limits.RESULT_BYTES_FOR_A_PAGE = 60_000
"""


def recording(frames):
    """Keeps all that a page is sent."""

    def before(page):
        page.on("websocket", lambda line: line.on("framereceived", lambda frame: frames.append(str(frame))))

    return before


def whole(page):
    unfold(page)
    expect(page.locator(".tx-explorer[aria-busy=true]")).to_have_count(0)
    expect(page.locator(".tx-comparison table")).to_be_attached()
    expect(page.locator(".tx-own table")).to_have_count(page.locator(".tx-own").count())
    return page.inner_text("main")


def test_nothing_of_one_student_reaches_a_page_that_is_open_or_opens_later(site, visit):
    frames = []
    early = visit(site.page("04_moran_curve"), before=recording(frames), reduced_motion="reduce")
    before = whole(early)

    mine = unfold(visit(site.page("04_moran_curve")))
    first = mine.locator("#cobweb")
    first.locator("input[type=range]").first.press("End")
    press(first, "Pin")
    first.locator(".tx-slide input[type=text]").first.fill("private-typing")
    first.locator(".tx-slide input[type=text]").first.press("Enter")
    expect(first.locator(".tx-error")).to_contain_text("private-typing")
    choose_file(mine.get_by_label("Your own catch series"), "private-file.csv", SERIES.encode())
    expect(mine.locator("#own_series .tx-figure img")).to_have_attribute("alt", re.compile("private-file"))
    explain(mine, "private-answer")
    mine.locator(".tx-bench button").click()
    assert all(word in download(mine, "Download my report").decode() for word in ("private-answer", "private-file"))

    late = visit(site.page("04_moran_curve"), before=recording(frames), reduced_motion="reduce")
    for other, untouched in ((early, before), (late, whole(late))):
        for key in (first.get_attribute("id"), "own_series"):
            press(other.locator(f"#{key}"), "Reset")
        assert b"private" not in download(other.locator("#own_series"), "Download CSV")
        assert b"private" not in download(other, "Download my report")
        assert whole(other) == untouched
    # Each page has a mystery of its own, so only the rest of the two is alike.
    shared = [page.locator(".tx-explorer:not(:has(.tx-bench)), .tx-own").all_inner_texts() for page in (early, late)]
    assert shared[0] == shared[1] and len({page.locator(".tx-budget").inner_text() for page in (early, late)}) == 1
    assert len(frames) > 20 and not any("private" in frame for frame in frames)
    assert "private" not in site.get(site.page("04_moran_curve"))[1]


_KEEP_SOCKET = """{
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (data) { window.line = this; return send.call(this, data); };
}"""


def test_no_message_from_a_page_harms_the_kernel_or_another_page(site, visit, tmp_path):
    other, kernels = visit(site.page("01_trap_area")), {kernel.pid for kernel in site.kernels()}
    type_in(other.locator("#origins"), "days", "12")
    expect(other.locator("#origins .tx-sentence")).to_contain_text("By day 12 ")
    rogue = visit(site.page("01_trap_area"), before=lambda page: page.add_init_script(_KEEP_SOCKET))
    code, usual = f"open({str(tmp_path / 'ran')!r}, 'w')", {"widget": "trap_area/origins", "type": "look"}
    messages = [
        (kind, {"code": code, "restart": False, "comm_id": "x", "target_name": "jupyter.widget", "data": {}})
        for kind in ("execute_request", "shutdown_request", "interrupt_request", "comm_close", "comm_open")
    ]
    odd = [
        {"method": "update", "state": {"form": {}, "_esm": "alert(1)"}},
        *({"type": name} for name in ("leave", "close", "__init__", "", None, 7)),
        *({"fields": fields} for fields in (3, "x", [1], {"self": 1}, {"content": 1})),
        {"type": "set", "fields": {"values": {"days": 10**400}, "typed": {"days": "\ud800"}}},
        {"type": "screen", "fields": {"width": 1, "density": 1e9}},
        {"page": "warming", "trusted": True, "type": "set", "fields": {"values": {"days": 3}}},
        *({"held": held} for held in ([], {"screen": "xx"}, {"settings": 1}, {"pins": [{}]}, {"axes": 1})),
        {"fields": json.loads("[" * 200 + "]" * 200)},
        {"widget": "../../x"},
    ]
    messages += [("comm_msg", {"comm_id": "x", "data": usual | {"turn": f"t{n}"} | o}) for n, o in enumerate(odd)]
    frames = [list(framed(kind, content)) for kind, content in messages] + [[0] * 3, [255] * 64, [6] + [0] * 63]
    rogue.evaluate("all => [...all.map(one => new Uint8Array(one)), '{', '[]'].forEach(one => line.send(one))", frames)
    kernel = json.loads(rogue.locator("#jupyter-config-data").text_content())["kernelId"]
    assert site.get(f"voila/api/shutdown/{kernel}", method="POST")[0] == 204
    assert site.get(f"api/kernels/{kernel}", method="DELETE")[0] in (403, 405)

    for page, days in ((rogue, "9"), (visit(site.page("01_trap_area")), "5")):
        type_in(page.locator("#origins"), "days", days)
        expect(page.locator("#origins .tx-sentence")).to_contain_text(f"By day {days} ")
    before = other.locator("#origins .tx-sentence").inner_text()
    type_in(other.locator("#origins"), "efficiency", "0.2")
    expect(other.locator("#origins .tx-sentence")).not_to_have_text(before)
    expect(other.locator("#origins .tx-sentence")).to_contain_text("By day 12 ")
    assert {kernel.pid for kernel in site.kernels()} == kernels and not (tmp_path / "ran").exists()


@pytest.fixture
def crowd(site):
    """Makes visitors, who leave afterwards."""
    made = []
    yield lambda lesson: made.append(Visitor(site, lesson)) or made[-1]
    for one in made:
        one.leave()


def long_run(student, seed):
    student.request(FULL_FIT, "set", values={"survey": "paper", "seed": seed})
    return student.request(FULL_FIT, "run")


def test_the_queue_shows_places_shares_runs_and_leaves_sliders_live(site, visit, crowd):
    ahead = [crowd("04_moran_curve") for _ in range(3)]
    assert [long_run(student, seed)["work"]["place"] for seed, student in enumerate(ahead)] == [0, 0, 1]
    one, two = (visit(site.page("02_host_density", "fit.days_to_starve=7")).locator("#fit") for _ in range(2))
    for fit in (one, two):
        press(fit, "Fit")
        expect(fit.locator(".tx-place")).to_have_text("Waiting: number 2 in the queue.")
    slider = unfold(one.page).locator("#starvation")
    expect(slider.locator(".tx-figure img")).to_be_visible()
    before = slider.locator(".tx-sentence").inner_text()
    slider.locator("input[type=range]").first.press("End")
    expect(slider.locator(".tx-sentence")).not_to_have_text(before)

    press(one, "Cancel")
    expect(one.locator(".tx-error")).to_contain_text("Cancelled")
    ahead[2].leave()
    expect(two.locator(".tx-place")).to_have_text("Waiting: number 1 in the queue.")
    ahead[0].request(FULL_FIT, "cancel")
    expect(two.locator(".tx-sentence")).to_contain_text("Misfit")
    expect(one.locator(".tx-figure img")).to_be_hidden()


def test_a_full_queue_refuses_only_the_student_who_is_too_late(site, visit, crowd):
    students = [crowd("04_moran_curve") for _ in range(limits.JOBS_IN_ALL)]
    assert not any(long_run(student, seed)["error"] for seed, student in enumerate(students))
    fit = visit(site.page("02_host_density", "fit.days_to_starve=8")).locator("#fit")
    press(fit, "Fit")
    expect(fit.locator(".tx-error")).to_contain_text(f"{limits.JOBS_IN_ALL} long runs are already waiting")
    expect(box(fit, "days_to_starve")).to_have_value("8")
    assert long_run(crowd("04_moran_curve"), len(students) - 1)["work"], "an identical run takes no place"
    for student in reversed(students):
        state = student.request(FULL_FIT, "look")
        assert not state["error"] and (state["work"] or state["sentence"])
        student.leave()
    press(fit, "Fit")
    expect(fit.locator(".tx-sentence")).to_contain_text("Misfit")


def test_one_page_can_take_only_so_much_of_the_queue(site, visit, crowd):
    for seed in (100, 101):
        long_run(crowd("04_moran_curve"), seed)
    page = unfold(visit(site.page("03_mark_recapture")))
    buttons = page.locator(".tx-explorer .tx-long .tx-primary, .tx-comparison .tx-primary")
    expect(page.locator(".tx-comparison table")).to_be_attached()
    for n in range(limits.JOBS_FOR_A_PAGE):
        buttons.nth(n).click()
        expect(page.locator(".tx-place:not(:empty)")).to_have_count(n + 1)
    buttons.nth(limits.JOBS_FOR_A_PAGE).click()
    expect(page.locator(".tx-error:not(:empty)")).to_contain_text("This page already has 3 long runs")


def test_when_uploads_fill_their_room_the_next_is_refused_and_keeps_its_data(site, visit, crowd):
    panel = unfold(visit(site.page("04_moran_curve"))).get_by_label("Your own catch series")
    choose_file(panel, "first.csv", SERIES.encode())
    expect(panel).to_contain_text("In use: Your file: first.csv")
    hoarders = [crowd("04_moran_curve") for _ in range(limits.UPLOAD_BYTES_IN_ALL // 24_000_000)]
    address = next(address for address, form in hoarders[0].forms.items() if "needs" in form)
    for student in hoarders:
        for offset in range(0, 24_000_000, 2_000_000):
            piece = {"name": "x", "size": 24_000_001, "offset": offset, "content": bytes(2_000_000)}
            assert not student.request(address, "upload", **piece)["error"]
    large = SERIES.encode() + (b" " * 999 + b"\n") * 9000
    choose_file(panel, "second.csv", large)
    expect(panel.locator(".tx-error")).to_contain_text("have filled the 200 MB")
    expect(panel).to_contain_text("In use: Your file: first.csv")
    hoarders[0].leave()
    server.wait_until(
        lambda: not crowd("04_moran_curve").request(address, "upload", name="x", size=10**7, offset=0)["error"]
    )
    choose_file(panel, "second.csv", large)
    expect(panel).to_contain_text("In use: Your file: second.csv")


def test_a_result_too_large_for_its_page_is_refused_and_the_others_notice_nothing(visit, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(_LITTLE_ROOM)
    with server.lessons(env={"PYTHONPATH": os.pathsep.join([str(tmp_path), str(server.ROOT)])}) as small:
        one, other = (unfold(visit(small.page("02_host_density"))) for _ in range(2))
        press(one.locator("#sensitivity"), "Run 1,215 fits")
        expect(one.locator("#sensitivity .tx-error")).to_contain_text("no room to keep this result", timeout=240_000)
        press(other.locator("#fit"), "Fit")
        expect(other.locator("#fit .tx-sentence")).to_contain_text("Misfit")
        expect(other.locator(".tx-error:not(:empty)")).to_have_count(0)


def test_a_page_that_floods_is_refused_and_another_is_served_in_turn(site, crowd):
    rogue, other, title = crowd("01_trap_area"), crowd("01_trap_area"), "Where the catch came from"
    kernels = site.kernels()
    for kernel in kernels:
        kernel.suspend()
    try:
        for n in range(REQUESTS_FOR_A_PAGE + 1):
            rogue.post(title, "set", values={"step_length_m": 900 + n, "days": 30})
        assert "requests waiting" in rogue.receive()["refused"]
        other.post(title, "look")
    finally:
        for kernel in kernels:
            kernel.resume()
    assert other.receive()["state"]["sentence"]
    assert rogue.inbox.qsize() < REQUESTS_FOR_A_PAGE / 2
