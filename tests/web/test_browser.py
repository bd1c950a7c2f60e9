"""The page in Chromium, and its main jobs in Firefox too."""

import shutil
from contextlib import ExitStack
from functools import cache
from urllib.parse import urlsplit

import pytest
from support import EXAMPLES, library
from web.driving import WINDOW, Page, chromium, firefox, serving, serving_here

from morphbear.limits import Limits
from morphbear.web.access import redirect_file

R1 = "R1) + → e / {x | z | y/i | s (h) | c h} _ s"
BOXES = ["box+s noun", "box+s verb"]

in_firefox_too = pytest.mark.parametrize("driver", [chromium, firefox], indirect=True)


@pytest.fixture(scope="module")
def browsers():
    """browsers(chromium) starts that browser, if it is not running yet."""
    with ExitStack() as running:
        yield cache(lambda start: running.enter_context(start()))


@pytest.fixture
def servers():
    with ExitStack() as running:
        yield running


@pytest.fixture
def driver(browsers, servers, request):
    """In a tab of its own, since a tab remembers unsaved edits. It closes before the test's servers stop."""
    start = getattr(request, "param", chromium)
    browser = browsers(start)
    first = browser.current_window_handle
    browser.switch_to.new_window("tab")
    yield browser
    log = browser.get_log("browser") if start is chromium else []
    for tab in set(browser.window_handles) - {first}:
        browser.switch_to.window(tab)
        browser.close()
    browser.switch_to.window(first)
    logged = [entry["message"] for entry in log if entry["source"] != "network"]
    # Chromium notes that it did not ask before leaving a page that nobody has clicked in.
    assert [message for message in logged if "'beforeunload' confirmation" not in message] == []


@pytest.fixture(scope="module")
def keys():
    return library("selenium.webdriver").Keys


@pytest.fixture
def visit(driver, servers, monkeypatch, request):
    """`check` starts a process after every edit, so it runs only for a test that asks for `checking`."""
    if "checking" not in request.fixturenames:
        monkeypatch.setattr("morphbear.web.checker.findings", lambda analyzer, abandoned: [])

    def start(*grammar, **settings):
        return Page(driver, servers.enter_context(serving_here(*grammar, **settings)) + "/?token=sesame")

    return start


@pytest.fixture
def checking():
    """See `visit`."""


@pytest.fixture
def spanish(tmp_path):
    return shutil.copytree(EXAMPLES / "spanish-spreadsheet", tmp_path / "spanish")


@pytest.fixture
def page(visit, folder):
    page = visit(folder)
    page.shows("#test-count", "passed")
    return page


def asks_before_closing(page):
    script = "return !dispatchEvent(new Event('beforeunload', { cancelable: true }))"
    return page.driver.execute_script(script)


@in_firefox_too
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


def test_a_finding_of_the_check_leads_to_its_line(page, keys, checking):
    page.retype("set vV", "set Spare = {q}\nset vV")
    page.shows("#problems", "Spare")
    page.open("bear.patr")
    page.press(keys.F8)
    page.until(lambda: page.cursor() == ("bear.rules", "set Spare = {q}"))


@in_firefox_too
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


@in_firefox_too
def test_a_conflicting_save_shows_the_difference_and_writes_nothing_until_the_writer_chooses(page, folder):
    path = folder / "bear.rules"
    before = path.read_text("utf-8")
    page.retype("x | z", "z")
    path.write_text(before + "% theirs\n", "utf-8")
    page.click("#save")
    page.shows("#conflict[open]", "bear.rules has changed on disk")
    assert page.texts("#difference .theirs") == [f"-{R1}", "-% theirs"]
    assert page.texts("#difference .mine") == ["+" + R1.replace("x | z", "z")]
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


def test_the_page_follows_a_change_on_disk_while_it_has_the_focus(page, folder):
    page.add_word("lynxes")
    rules = (folder / "bear.rules").read_text("utf-8") + "% from elsewhere\n"
    (folder / "bear.rules").write_text(rules, "utf-8")
    page.until(lambda: page.document() == rules)
    # This file has not been opened in the editor.
    with (folder / "bear.lexicon").open("a") as file:
        file.write("lynx Noun\n")
    page.until(lambda: page.answer() == ["lynx+s noun"])
    (folder / "test_more.words").write_text("*lynxes\n")
    page.shows("#test-count", "1 failed")
    assert page.text("#save") == "Saved"


def test_saving_a_file_that_was_renamed_on_disk_offers_to_write_it_again(page, folder):
    path = folder / "bear.rules"
    before = path.read_text("utf-8")
    page.retype("x | z", "z")
    path.rename(folder / "renamed.rules")
    page.click("#save")
    page.shows("#conflict[open]", "bear.rules is gone from the disk")
    assert page.texts("#conflict button:not([hidden])") == ["Write it again", "Keep editing"]
    assert not path.exists()
    page.click("#conflict[open] button", "Write it again")
    page.shows("#save", "Saved")
    assert path.read_text("utf-8") == page.document() == before.replace("x | z", "z")
    assert (folder / "renamed.rules").read_text("utf-8") == before


@pytest.mark.parametrize("name", ["bear.rules", "test_paper.words"])
def test_a_file_that_is_deleted_with_no_unsaved_work_keeps_its_text_and_can_be_written_again(
    page, folder, name
):
    page.open(name)
    before = (folder / name).read_text("utf-8")
    (folder / name).unlink()
    page.until(lambda: page.texts("#files .gone") == [name])
    assert page.document() == before
    page.click("#gone:not([hidden]) button")
    page.until(lambda: not page.texts("#files .gone") and not page.text("#old"))
    assert (folder / name).read_text("utf-8") == before


def test_two_tabs_share_their_words_and_neither_loses_the_others(page, driver, keys):
    first, address = driver.current_window_handle, driver.current_url
    driver.switch_to.new_window("tab")
    second, other = driver.current_window_handle, Page(driver, address)
    other.shows("#words", "box+s noun")
    driver.switch_to.window(first)
    page.add_word("mouse")
    page.add_word("ashs")
    driver.switch_to.window(second)
    other.shows("#words", "ashs")
    other.click("#words .row", "boxes")
    other.press(keys.DELETE)
    driver.switch_to.window(first)
    page.until(lambda: "boxes" not in page.texts("#words .word"))
    page.reload()
    page.until(lambda: page.texts("#words .word")[-2:] == ["mouse", "ashs"])
    assert "boxes" not in page.texts("#words .word")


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


def test_a_paradigm_stays_and_follows_an_edit_that_changes_the_chosen_word(visit, spanish):
    page = visit(spanish)
    page.open("stems.csv")
    page.select("viv,", length=0)
    page.press("cerr,cerrar,close,Ar,,\n")
    page.add_word("cerro")
    page.click("#views button", "Paradigm")
    page.shows(".paradigm", "cerramos")
    page.select("close,Ar,,", skip=9, length=0)
    page.press("+diphthong")
    page.shows(".paradigm", "cierro")
    page.until(lambda: page.answer() == ["no analysis"])
    # With no table on show, the lemma is that of the nearest miss.
    page.reload()
    page.click("#views button", "Paradigm")
    page.shows(".paradigm", "cierro")


def test_the_paradigm_of_a_tagged_grammar_labels_each_row_with_its_tags(visit):
    page = visit(EXAMPLES / "catalan-dix")
    page.add_word("gats")
    page.click("#views button", "Paradigm")
    page.shows(".paradigm", "gats")
    assert page.texts(".paradigm :is(th, td)") == [
        "surface",
        "gloss",
        "gat",
        "gat<n><m><sg>",
        "gats",
        "gat<n><m><pl>",
    ]


def test_in_a_window_900_pixels_wide_the_chosen_word_and_the_tables_columns_are_whole(visit, driver, spanish):
    page = visit(spanish)
    driver.set_window_size(900, 800)
    try:
        page.until(lambda: driver.execute_script("return innerWidth") <= 900)
        page.add_word("empezáis")
        page.click("#views button", "Paradigm")
        page.shows(".paradigm", "empiecen")
        assert page.is_whole("html, #chosen-word, #keep, #detail, #detail section, .paradigm :is(th, td)")
        page.add_word("anticonstitucionalísimamente" * 2)
        assert page.is_whole("html, #chosen-word, #keep")
    finally:
        driver.set_window_size(*WINDOW)


def test_near_misses_of_the_same_morphemes_are_labelled_by_the_rule_that_fails(page):
    page.add_word("swimmed")
    page.shows(".choices", "swim+ed")
    labels = [label.partition(" ")[2] for label in page.texts(".choices button")]
    assert {"swim+ed · verb -> verb ed", "swim+ed · adj -> verb participle"} <= set(labels)
    assert len(set(labels)) == len(labels)


def test_an_unknown_word_has_spelling_suggestions_that_can_be_chosen(page):
    page.add_word("churchs")
    page.until(lambda: page.texts("#suggestions button")[:1] == ["churches"])
    page.click("#suggestions button", "churches")
    page.until(lambda: page.answer() == ["church+s noun"])
    assert page.text("#suggestions") == ""


def test_a_harmony_rule_names_the_vowel_that_causes_it(visit):
    page = visit(EXAMPLES / "turkish")
    page.add_word("evler")
    page.shows("#detail svg", "A/e is allowed between l and r, because of the e in ev")


def test_the_failing_rows_of_a_table_of_forms_are_grouped_by_cause(visit, spanish):
    rows = ["montar\tmuento\t", "cerrar\tcierro\t", "comer\tcomo\t", "dormir\tduermo\t"]
    (spanish / "test_verbs.tsv").write_text("".join(f"{row}V;IND;PRS;1;SG\n" for row in rows))
    page = visit(spanish)
    page.shows("#test-count", "3 failed")
    assert page.texts("#tests [aria-expanded]") == [
        "2 rows: the lemma is not in the lexicon" + "cerrar, dormir",
        '1 row: the generated form has "o" for "ue"' + "montar",
    ]
    page.click("#tests [aria-expanded]", "2 rows")
    assert [name.split()[1] for name in page.texts("#tests .grouped .name")] == ["cierro", "duermo"]
    page.click("#tests .grouped", "duermo")
    page.until(lambda: page.cursor() == ("test_verbs.tsv", rows[3] + "V;IND;PRS;1;SG"))


def test_a_mutant_that_the_tests_miss_comes_with_a_test_that_kills_it(visit, files, tmp_path):
    lexicon = "box [cat: n]\nfez [cat: n]\ns [cat: s]\n"
    paths = files(rules="e: + -> e / {x | z} _ s\n", lexicon=lexicon, patr="Rule w -> n s.\n")
    (tmp_path / "test_g.words").write_text("boxes box+s\n*boxs\n")
    page = visit(*paths)

    def survivors_about_z():
        page.click("#mutate")
        page.until(lambda: page.text("#mutate") == "Run again" and "killed" in page.text("#mutant-count"))
        return [row for row in page.texts("#mutants li") if "`z`" in row]

    page.click("#finding-kinds button", "Mutants")
    assert any("fez" in row and "g.rules:1" in row for row in survivors_about_z())
    page.click("#mutants li:has(.keep) .row", "`z`")
    page.until(lambda: page.cursor()[0] == "g.rules")
    page.driver.find_element("xpath", "//li[contains(., '`z`')]/button[.='Keep']").click()
    page.shows("#test-count", "3 passed")
    assert "Kept" in page.texts("#mutants .keep")
    assert survivors_about_z() == []
    page.retype("x | z", "x")
    page.shows("#mutant-count", "old")
    assert page.texts("#mutants .keep:enabled") == []


def test_a_sentence_shows_its_tree_or_its_clash_and_leads_to_the_bundled_rules_which_are_read_only(visit):
    page = visit()
    page.add_word("she runs")
    page.until(lambda: {"S", "NP", "VP"} <= set(page.texts("#detail svg .link")))
    page.click("#detail svg .link", "VP")
    page.until(lambda: page.cursor()[0].endswith(".patr") and "VP" in page.cursor()[1])
    page.add_word("she run")
    page.shows("#detail", "she is singular and run wants a plural")
    page.add_word("the dogs barks")
    page.click("#detail .place", "<")
    page.until(lambda: page.cursor()[0] == "clauses.patr")
    assert page.driver.find_element("id", "read-only").is_displayed()
    assert page.text("#notice") == ""
    before = page.document()
    page.retype("Rule", "x")
    assert page.document() == before


def test_an_item_that_is_a_sentence_and_a_compound_is_shown_and_kept_as_either(visit, files, tmp_path):
    files(lexicon='ice [cat: N]\nmelts [cat: V]\n"ice melts" [cat: N]\n', patr="Rule S -> N V.\n")
    (tmp_path / "grammar.toml").write_text('files = ["g.lexicon"]\nsentences = {grammar = "g.patr"}\n')
    page = visit(tmp_path)
    page.add_word("ice melts")
    assert page.answer() == ["1 parse", "ice melts N"]
    page.shows("#detail .choices", "Parse 1")
    page.click("#keep")
    page.shows("#notice", "test_sentences.sentences")
    page.click("#views button", "Structure")
    page.shows("#detail .choices", "ice melts N")
    page.click("#keep")
    page.shows("#notice", "test_words.words")
    page.shows("#test-count", "2 passed")


@in_firefox_too
def test_arabic_runs_from_right_to_left_and_its_notation_keeps_its_order(visit, files, keys):
    lexicon = "ت = 0 [cat: Suffix]\nكتب [cat: Stem]\n% فعل ماض\n"
    rules = "vowel: + -> \u064e / ب _ ت\n"
    page = visit(*files(lexicon=lexicon, rules=rules, patr="Rule Word -> Stem Suffix.\n"))
    assert page.as_drawn(".cm-line", "Suffix") == "ت=0[cat:Suffix]"
    page.until(lambda: page.as_drawn(".cm-line", "%") == "%" + "فعلماض"[::-1])
    page.open("g.rules")
    assert page.as_drawn(".cm-line", "vowel").endswith("/ب_ت")
    page.add_word("كتب\u064eت")
    page.shows("#detail", "Suffix")
    assert page.from_the_left("#detail [data-column]") == ["تت", "+◌\u064e", "بب", "تت", "كك"]
    assert page.from_the_left("#detail svg .link:not([font-size='12'])") == ["Suffix", "Word", "Stem"]
    assert page.as_drawn("#detail td", "Suffix") == "ت=0[cat:Suffix]"
    page.click("#views button", "Steps")
    page.click("[data-key=next]")
    page.press(keys.ARROW_LEFT)
    assert page.text("#step").startswith("Pair 3 of 5")


def test_keeping_a_word_again_after_the_grammar_is_corrected_leaves_one_test(page):
    page.add_word("lynxes")
    page.click("#keep")
    page.shows("#tests", "*lynxes")
    page.open("bear.lexicon")
    page.retype("ash       Noun", "ash Noun\nlynx Noun")
    page.until(lambda: page.answer() == ["lynx+s noun"])
    page.click("#keep:enabled")
    page.shows("#notice", "Removed “*lynxes”")
    page.open("test_paper.words")
    kept = [line for line in page.document().splitlines() if "lynx" in line]
    assert kept == ["lynxes  lynx+s  [cat: noun, nbr: pl, pers: 3, word: lynx]"]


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


@in_firefox_too
def test_a_first_test_that_was_kept_before_a_restart_is_saved_in_its_new_file(driver, folder):
    (folder / "test_paper.words").unlink()
    with serving("-g", folder) as first:
        page = Page(driver, first)
        page.add_word("ashs")
        page.click("#keep")
        page.shows("#notice", "Added 1 test")
        page.retype("x | z", "z")
    with serving("-g", folder, port=urlsplit(first).port):
        page.click("#save")
        page.shows("#save", "Saved")
        page.add_word("boxs")
        assert sorted(page.answer()) == BOXES
    assert (folder / "test_words.words").read_text() == "*ashs\n"
    assert "x | z" not in (folder / "bear.rules").read_text("utf-8")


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
    page = visit(folder, limits=Limits(word_length=4))
    page.add_word("boxes")
    page.shows("#detail", "not known")
    assert "no analysis" not in (page.text("#words .chosen") + page.text("#detail")).lower()
    page.click("#views button", "Paradigm")
    page.shows("#detail", "--limit")
    assert "no forms" not in page.text("#detail")
    page.click("#keep")
    page.shows("#notice", "--limit")
    assert page.text("#save") == "Saved"
