"""The page, in Chromium, against the real command."""

from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from support import EXAMPLES, library, options
from web.driving import Page, chromium, serving

from morphbear.web.access import redirect_file

R1 = "R1) + → e / {x | z | y/i | s (h) | c h} _ s"
BOXES = ["box+s noun", "box+s verb"]


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def driver(browser):
    """In a tab of its own, since a tab remembers unsaved edits."""
    first = browser.current_window_handle
    browser.switch_to.new_window("tab")
    yield browser
    logged = [entry["message"] for entry in browser.get_log("browser") if entry["source"] != "network"]
    browser.close()
    browser.switch_to.window(first)
    # Chromium notes that it did not ask before leaving a page that nobody has clicked in.
    assert [message for message in logged if "'beforeunload' confirmation" not in message] == []


@pytest.fixture(scope="module")
def keys():
    return library("selenium.webdriver").Keys


@pytest.fixture
def visit(driver):
    with ExitStack() as servers:
        yield lambda *grammar, more=(): Page(driver, servers.enter_context(serving(*options(grammar), *more)))


@pytest.fixture
def page(visit, folder):
    page = visit(folder)
    page.shows("#test-count", "passed")
    return page


def asks_before_closing(page):
    script = "return !dispatchEvent(new Event('beforeunload', { cancelable: true }))"
    return page.driver.execute_script(script)


def test_an_edit_to_a_rule_changes_the_answers_and_the_tests_but_not_the_file(page, folder):
    page.add_word("boxs")
    assert page.answer() == ["no analysis"]
    page.retype("x | z", "z")
    page.until(lambda: sorted(page.answer()) == BOXES)
    page.shows("#test-count", "2 failed")
    page.shows("#detail", "noun_stem")
    assert "boxes is not analysed as box+s" in page.text("#tests")
    assert R1 in (folder / "bear.rules").read_text("utf-8")


def test_a_word_that_never_comes_back_does_not_hold_up_the_others(page):
    page.add_word("spies")
    page.add_word("boxs")
    page.driver.execute_script("""
        const send = fetch;
        window.fetch = (path, request) => JSON.parse(request.body).words?.includes("spies")
            ? new Promise((_, fail) => request.signal?.addEventListener("abort", fail)) : send(path, request);
    """)
    page.retype("x | z", "z")
    page.until(lambda: sorted(page.answer()) == BOXES)
    page.retype("{z", "{x | z")
    page.until(lambda: page.answer() == ["no analysis"])


def test_a_syntax_error_is_shown_at_its_line_and_the_old_answers_stay_until_it_is_mended(page):
    page.add_word("boxes")
    page.retype("c h}", "c h")
    page.shows("#old", "old")
    page.shows("#problems", "bear.rules:9")
    page.until(lambda: page.texts(".cm-lint-marker-error"))
    assert sorted(page.answer()) == BOXES
    page.press("}")
    page.until(lambda: not page.text("#old") and not page.texts(".cm-lint-marker-error"))
    assert "error" not in page.text("#problems")
    assert sorted(page.answer()) == BOXES


def test_a_finding_of_the_check_leads_to_its_line(page, keys):
    page.retype("set vV", "set Spare = {q}\nset vV")
    page.shows("#problems", "Spare")
    page.open("bear.patr")
    page.press(keys.F8)
    page.until(lambda: page.cursor() == ("bear.rules", "set Spare = {q}"))


def test_a_reason_an_entry_and_a_node_of_the_tree_lead_to_their_lines(page, keys):
    page.open("bear.patr")
    page.add_word("boxs")
    page.shows("#detail", "+/0 is disallowed between x and s")
    page.click("#detail svg .link", "R1")
    page.until(lambda: page.cursor() == ("bear.rules", R1))
    page.add_word("churches")
    page.click("#detail svg .link", "noun_stem")
    page.until(lambda: page.cursor() == ("bear.lexicon", "church    Noun"))
    page.driver.execute_script("document.querySelector('svg [data-file$=patr]').focus()")
    page.press(keys.ENTER)
    page.until(lambda: page.cursor()[0] == "bear.patr")


def test_saving_writes_the_file_and_until_then_closing_asks_first(page, folder, keys):
    before = (folder / "bear.rules").read_text("utf-8")
    assert not asks_before_closing(page)
    page.retype("x | z", "z")
    page.until(lambda: page.text("#save") == "Save")
    assert asks_before_closing(page)
    page.press(keys.CONTROL, "s")
    page.shows("#save", "Saved")
    assert (folder / "bear.rules").read_text("utf-8") == before.replace("x | z", "z")
    assert not asks_before_closing(page)


def test_a_conflicting_save_writes_nothing_until_the_writer_chooses(page, folder):
    path = folder / "bear.rules"
    before = path.read_text("utf-8")
    page.retype("x | z", "z")
    path.write_text(before + "% theirs\n", "utf-8")
    page.click("#save")
    page.click("#conflict[open] button", "Keep editing")
    page.shows("#notice", "bear.rules is not saved")
    assert path.read_text("utf-8") == before + "% theirs\n"
    assert page.document() == before.replace("x | z", "z")

    page.click("#save")
    page.click("#conflict[open] button", "Load the disk")
    page.shows("#save", "Saved")
    assert page.document() == before + "% theirs\n"

    page.retype("theirs", "mine")
    path.write_text(before + "% theirs again\n", "utf-8")
    page.click("#save")
    page.click("#conflict[open] button", "Overwrite")
    page.shows("#save", "Saved")
    assert path.read_text("utf-8") == before + "% mine\n"


def test_a_file_with_no_unsaved_work_follows_the_disk(page, folder):
    with (folder / "bear.rules").open("a") as file:
        file.write("% from elsewhere\n")
    page.driver.execute_script("dispatchEvent(new Event('focus'))")
    page.until(lambda: page.document().endswith("% from elsewhere\n"))
    page.shows("#save", "Saved")


def test_markup_in_a_word_or_an_entry_stays_text(page):
    markup = '</text><img src=x onerror="document.title=1"><b>&amp;'
    page.add_word(markup)
    page.shows("#detail", "<img")
    assert page.text("#chosen-word") == markup
    page.open("bear.lexicon")
    page.retype("ash       Noun", "ash Noun % <img src=x><b>")
    page.add_word("ashes")
    page.shows("#detail table", "<img src=x><b>")
    assert page.texts("main img:not(.cm-widgetBuffer), main b") == []
    assert page.driver.title == "bear – morphbear"


def test_the_arrows_step_through_a_word_pair_by_pair(page, keys):
    page.add_word("spies")
    page.shows("#detail", "y-to-i")
    page.click("#views button", "Structure")
    page.press(keys.ARROW_RIGHT)
    page.click("[data-key=next]")
    assert page.text("#step") == "Pair 2 of 5: p/p"
    page.press(keys.ARROW_RIGHT)
    assert page.text("#step") == "Pair 3 of 5: y/i"
    assert "y/i is allowed between p and +" in page.text("#detail")


def test_a_paradigm_is_a_table_of_the_forms(page):
    page.add_word("mice")
    page.click("#views button", "Paradigm")
    page.shows(".paradigm", "mouse")
    assert {"mouse", "mice", "mouse's"} <= set(page.texts(".paradigm td:first-child"))


def test_an_answer_is_kept_as_a_test_in_a_new_file_only_on_saving(visit, folder, keys, run):
    for path in list(folder.glob("test_*")):
        path.unlink()
    page = visit(folder)
    page.add_word("ashes")
    page.click("#keep")
    page.shows("#test-count", "1 passed")
    page.add_word("ashs")
    page.press(keys.ALT, "k")
    page.shows("#test-count", "2 passed")
    assert not (folder / "test_words.words").exists()
    page.click("#save")
    page.shows("#save", "Saved")
    kept = (folder / "test_words.words").read_text("utf-8")
    assert kept == "ashes  ash+s  [cat: noun, nbr: pl, pers: 3, word: ash]\n*ashs\n"
    assert run("test", folder)[:2] == (0, "2 passed, 0 failed\n")


def test_a_grammar_that_is_broken_from_the_start_opens_at_its_error(visit, folder):
    path = folder / "bear.rules"
    path.write_text(path.read_text("utf-8").replace("o _ s", "Oo _ s"), "utf-8")
    page = visit(folder)
    page.shows("#old", "no answers")
    assert page.cursor() == ("bear.rules", "R3) +/e allowed in context Oo _ s")
    page.retype("Oo _", "o _")
    page.shows("#words", "box+s noun")


def test_with_rules_alone_the_words_are_lexical_strings(visit):
    page = visit(EXAMPLES / "bear1986" / "bear.rules")
    page.add_word("banjo+s")
    assert sorted(page.answer()) == ["banjoes", "banjos"]
    page.shows("#detail .choices", "banjoes")


def test_the_bundled_grammar_cannot_be_typed_in(visit):
    page = visit()
    before = page.document()
    page.retype("set ", "x")
    assert page.document() == before
    assert page.driver.find_element("id", "read-only").is_displayed()


def test_the_private_file_that_a_browser_is_given_leads_to_the_workbench(driver, folder):
    with serving("-g", folder) as address, redirect_file(address) as uri:
        Page(driver, uri).shows("#test-count", "passed")
        assert driver.get_cookies() == []


@pytest.mark.parametrize(
    "reloads", ["never", "before the restart", "while it is stopped", "after the restart"]
)
def test_a_page_that_is_open_across_a_restart_saves_its_edits(driver, folder, reloads):
    rules, tests = folder / "bear.rules", folder / "test_paper.words"
    wanted = [rules.read_text("utf-8").replace("x | z", "z"), tests.read_text("utf-8") + "*ashs\n"]
    with serving("-g", "bear", cwd=folder.parent) as first:
        page = Page(driver, first)
        page.add_word("ashs")
        page.click("#keep")
        page.shows("#notice", "Added 1 test")
        page.retype("x | z", "z")
        if reloads == "before the restart":
            page.reload()
            page.until(lambda: len(page.texts("#files .unsaved")) == 2)
    if reloads == "while it is stopped":
        driver.refresh()
    # From another folder, the server has other names for the same files.
    with serving("-g", ".", cwd=folder, port=urlsplit(first).port) as second:
        assert second != first
        if reloads in ("while it is stopped", "after the restart"):
            page.reload()
        page.until(lambda: len(page.texts("#files .unsaved")) == 2)
        page.click("#save")
        page.shows("#save", "Saved")
        assert [path.read_text("utf-8") for path in (rules, tests)] == wanted
        page.shows("#test-count", "2 failed")
        assert page.texts("#files button").count("bear.rules") == 1
        page.reload()
        assert page.text("#save") == "Saved"


def test_a_file_that_only_an_unsaved_manifest_names_is_saved_after_a_restart(driver, folder):
    (folder / "more.lexicon").write_text("fox Noun\n")
    with serving("-g", folder) as first:
        page = Page(driver, first)
        page.open("grammar.toml")
        page.retype('"bear.lexicon"', '"bear.lexicon", "more.lexicon"')
        page.open("more.lexicon")
        page.retype("fox", "lynx")
    with serving("-g", folder, port=urlsplit(first).port):
        page.reload()
        page.add_word("lynxes")
        page.shows("#words", "lynx+s")
        page.click("#save")
        page.shows("#save", "Saved")
    assert (folder / "more.lexicon").read_text() == "lynx Noun\n"


def test_a_page_is_not_let_in_to_another_grammar_on_the_same_port(driver, folder):
    with serving("-g", folder) as first:
        page = Page(driver, first)
        page.retype("x | z", "z")
    with serving("-g", EXAMPLES / "bear1986", port=urlsplit(first).port):
        page.click("#save")
        page.shows("#notice", "does not take this page")
        driver.refresh()
        page.shows("body", "needs its token")
    with serving("-g", folder, port=urlsplit(first).port):
        page.reload()
        assert "x | z" not in page.document()


def test_an_edit_from_before_a_reload_does_not_overwrite_a_later_change_on_disk_unasked(page, folder):
    page.retype("x | z", "z")
    with (folder / "bear.rules").open("a") as file:
        file.write("% theirs\n")
    page.reload()
    assert "x | z" not in page.document()
    page.click("#save")
    page.click("#conflict[open] button", "Keep editing")
    assert (folder / "bear.rules").read_text("utf-8").endswith("% theirs\n")


def test_edits_to_a_file_too_large_for_the_browsers_storage_outlast_a_reload(visit, files):
    text = "% first\n" + "".join(f"% {number} {'x' * 200}\n" for number in range(30_000)) + "% last\n"
    [path] = files(rules=text)
    page = visit(path)
    page.retype("first", "1")
    page.retype("last", "2")
    page.reload()
    page.click("#save")
    page.shows("#save", "Saved")
    assert path.read_text() == text.replace("first", "1").replace("last", "2")


@pytest.mark.parametrize("form", ["\u095b\u095c", "e\u0301e\u0301", "𐌰\U0001d15e", "\u1112\u1161\u11ab"])
def test_a_problem_is_marked_on_its_word_whatever_letters_come_before_it(visit, files, keys, form):
    page = visit(*files(lexicon=f"{form} Nuon @1\n", patr="Let Noun be [cat: n].\n"))
    page.until(lambda: page.texts(".cm-lintRange-error") == ["Nuon"])
    page.press(keys.F8)
    page.press("#")
    assert page.document() == f"{form} #Nuon @1\n"


def test_a_file_that_cannot_be_decoded_is_listed_as_a_problem(driver, folder):
    (folder / "bear.lexicon").write_bytes("ağaç Noun\nçiçek Noun\n".encode() + b"\xff Noun\n")
    with serving("-g", folder) as address:
        page = Page(driver, address)
        page.shows("#problems", "bear.lexicon:3")


def test_an_answer_that_is_cut_short_is_not_shown_as_no(visit, folder):
    page = visit(folder, more=["--limit", "word_length=4"])
    page.add_word("boxes")
    page.shows("#detail", "not known")
    assert "no analysis" not in (page.text("#words .chosen") + page.text("#detail")).lower()
    page.click("#views button", "Paradigm")
    page.shows("#detail", "--limit")
    assert "no forms" not in page.text("#detail")
    page.click("#keep")
    page.shows("#notice", "--limit")
    assert page.text("#save") == "Saved"
