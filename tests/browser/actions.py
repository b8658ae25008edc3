from pathlib import Path


def expect(*arguments):
    from playwright.sync_api import expect

    return expect(*arguments)


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def download(scope, name):
    with getattr(scope, "page", scope).expect_download() as arrived:
        press(scope, name)
    return Path(arrived.value.path()).read_bytes()


def box(explorer, setting):
    return explorer.locator(f'[data-setting="{setting}"] input[type=text]')


def type_in(explorer, setting, text):
    box(explorer, setting).clear()
    box(explorer, setting).press_sequentially(text)
    box(explorer, setting).press("Enter")


def choose_file(scope, name, content):
    scope.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def open_task(page, key):
    """By the contents list, as a student would."""
    task = page.locator(f'[data-task="{key}"]')
    page.get_by_text("Contents", exact=True).click()
    page.get_by_label("Contents").get_by_role("button", name=f"{task.get_attribute('aria-label')}:").click()
    return task


def unfold(page):
    """Open every deeper section."""
    page.locator(".tx-contents").wait_for()
    page.locator("details.tx-section").evaluate_all("all => all.forEach(one => (one.open = true))")
    return page


def answer(task, given, button="Check"):
    if isinstance(given, str):
        task.get_by_role("radiogroup", name="Answer").get_by_label(given, exact=True).check()
    else:
        task.get_by_label("Answer").fill(f"{given:.4g}")
    press(task, button)


def explain(page, text):
    """Write in the lesson's first explanation."""
    key = page.locator("[data-kind=explain]").first.get_attribute("data-task")
    open_task(page, key).get_by_label("Your explanation").fill(text)
