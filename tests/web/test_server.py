"""The server's routes and its guards, over HTTP on loopback."""

import codecs
import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Event

import pytest
from support import EXAMPLES, ROOT, library
from web.driving import serving_here

from morphbear import Analyzer
from morphbear.analysis import Answers
from morphbear.errors import LimitError
from morphbear.limits import Limits
from morphbear.web import checker
from morphbear.web.page import CALLS


def with_token(request):
    request.url = request.url.copy_add_param("token", "sesame")
    return request


@pytest.fixture
def connect():
    """connect(*grammar) gives a client of a server in this process."""
    httpx = library("httpx")
    with ExitStack() as stack:

        def start(*grammar, **settings):
            address = stack.enter_context(serving_here(*grammar, **settings))
            client = httpx.Client(base_url=address, auth=with_token, trust_env=False, timeout=60)
            return stack.enter_context(client)

        yield start


@pytest.fixture
def client(connect, folder):
    return connect(folder)


def post(client, call, **body):
    return client.post(f"/page/{call}", json=body)


def edited(client, path, change):
    """Read a file as the page does, and save a change to it."""
    opened = post(client, "read", name=str(path)).json()
    return post(client, "save", name=str(path), text=change(opened["text"]), version=opened["version"])


@pytest.mark.parametrize(
    ("route", "query", "arguments"),
    [
        ("analyze", {"word": "swimmers"}, ["swimmers"]),
        ("analyze", {"word": " <çé> "}, [" <çé> "]),
        ("analyze", {"word": "a" * 1001}, ["a" * 1001]),
        ("generate", {"lemma": "spy", "what": "[cat: noun, nbr: pl]"}, ["spy\t[cat: noun, nbr: pl]"]),
        ("generate", {"input": "box+s"}, ["box+s"]),
        ("explain", {"word": "spies"}, ["spies"]),
        ("explain", {"word": "boxs", "lexical": "box+s"}, ["boxs", "--lexical", "box+s"]),
        ("spell", {"lexical": "banjo+s"}, ["banjo+s"]),
        ("paradigm", {"lemma": "mouse"}, ["mouse"]),
    ],
)
def test_a_route_gives_what_the_command_prints(client, folder, run, route, query, arguments):
    status, printed, _ = run(route, "-g", folder, "--format", "json", *arguments)
    assert (status, client.get(f"/api/{route}", params=query).text) == (0, printed)


def test_the_routes_follow_the_disk_and_not_the_drafts(client, folder):
    def analyses():
        return client.get("/api/analyze?word=boxs").json()["analyses"]

    path = folder / "bear.rules"
    text = path.read_text("utf-8").replace("x | z", "z")
    assert post(client, "edit", drafts={str(path): text}).json()["revision"]
    assert analyses() == []
    path.write_text(text, "utf-8")
    assert {analysis["lexical"] for analysis in analyses()} == {"box+s"}
    path.write_text("a -> b / {", "utf-8")
    broken = client.get("/api/analyze?word=boxs")
    assert broken.status_code == 503
    assert "bear.rules:1" in broken.json()["error"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org"},
        {"Host": "localhost.example.org"},
        {"Origin": "https://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    assert client.get("/api/analyze?word=box", headers=headers).status_code == 403
    assert client.post("/page/edit", json={"drafts": {}}, headers=headers).status_code == 403


def test_the_page_is_served_on_loopback_with_no_leave_to_load_from_elsewhere(client):
    assert client.base_url.host == "127.0.0.1"
    assert "default-src 'none'; script-src 'self'" in client.get("/").headers["content-security-policy"]
    assert client.get("/static/main.js").headers["content-type"].startswith("text/javascript")
    assert client.get("/static/%2e%2e/server.py").status_code == 404


def test_a_bad_request_is_refused_with_its_cause(client, monkeypatch):
    as_json = {"Content-Type": "application/json"}
    assert client.get("/api/analyze").json() == {"error": 'the query needs "word"'}
    assert client.post("/page/edit", content="{}").status_code == 415
    for body in ("{", "[]", "{}", '{"drafts": {"a": 1}}', "[" * 100_000):
        assert client.post("/page/edit", content=body, headers=as_json).status_code == 400
    assert post(client, "answers", revision="none", words=["box"]).status_code == 410
    assert client.get("/api/analyze", params={"word": "a" * 20_000}).status_code == 414
    monkeypatch.setattr("morphbear.web.guard.MOST_BODY_BYTES", 1000)
    assert client.post("/page/edit", content=iter([b" " * 600] * 2), headers=as_json).status_code == 413


def test_half_a_surrogate_pair_is_answered(client):
    revision = post(client, "edit", drafts={}).json()["revision"]
    body = json.dumps({"revision": revision, "word": "box\ud800"})
    reply = client.post("/page/detail", content=body, headers={"Content-Type": "application/json"})
    assert reply.json()["found"] is False


def test_only_the_grammars_own_files_are_read_or_written(client, folder):
    for other in (folder / "notes.txt", folder / "unnamed.rules", folder / ".." / "outside.lexicon"):
        other.write_text("private")
        assert post(client, "read", name=str(other)).status_code == 403
        assert post(client, "save", name=str(other), text="", version=None).status_code == 403
        assert post(client, "edit", drafts={str(other): ""}).status_code == 403
        assert other.read_text() == "private"


@pytest.mark.parametrize("name", ["../outside.patr", "notes.txt", "link.patr"])
def test_an_edit_cannot_include_a_file_that_is_not_the_grammars(client, folder, name):
    (folder / "link.patr").symlink_to(folder / "../outside.patr")
    (folder / name).write_text("private words")
    reply = post(client, "edit", drafts={str(folder / "bear.patr"): f'include "{name}"\n'})
    assert "the workbench opens only" in reply.json()["problems"][0]["message"]
    assert "private" not in reply.text
    assert post(client, "read", name=str(folder / name)).status_code == 403


def test_an_edit_can_add_a_file_from_the_grammars_folder(client, folder):
    (folder / "more.lexicon").write_text("fox Noun\n")
    manifest = 'files = ["bear.rules", "bear.patr", "bear.lexicon", "more.lexicon"]'
    reply = post(client, "edit", drafts={str(folder / "grammar.toml"): manifest}).json()
    assert "more.lexicon" in [file["label"] for file in reply["files"]]
    [answer] = post(client, "answers", revision=reply["revision"], words=["foxes"]).json()["answers"]
    assert answer["labels"] == ["fox+s noun"]


@pytest.mark.parametrize(
    "setting", ['sentences = {grammar = "../outside.patr"}', 'suggest = {files = ["including.patr"]}']
)
def test_an_edit_cannot_name_a_file_from_elsewhere_for_sentences_or_suggestions(client, folder, setting):
    (folder / "../outside.patr").write_text("private words")
    (folder / "including.patr").write_text('include "../outside.patr"\n')
    manifest = f'files = ["bear.rules", "bear.patr", "bear.lexicon"]\n{setting}\n'
    reply = post(client, "edit", drafts={str(folder / "grammar.toml"): manifest})
    if revision := reply.json()["revision"]:
        reply = post(client, "suggest", revision=revision, word="boxs")
    assert "the workbench opens only" in reply.text
    assert "private" not in reply.text


def test_only_a_bundled_grammar_file_is_opened_without_being_listed(client, folder):
    (folder / "unnamed.rules").write_text("private")
    sentences = ROOT / "wordgrammar" / "english-sentences"
    for other in (folder / "unnamed.rules", sentences / "../../pyproject.toml", sentences / "../frames.py"):
        assert post(client, "bundled", name=str(other)).status_code == 403
        assert post(client, "read", name=str(other)).status_code == 403
    assert post(client, "bundled", name=str(sentences / "clauses.patr")).json()["read_only"]


def test_the_sentence_grammar_that_a_morphology_names_is_edited_with_it(connect, files, tmp_path):
    files(lexicon="gatos [cat: N]\nduermen [cat: V]\n", patr="Rule S -> N V.\n")
    (tmp_path / "grammar.toml").write_text('files = ["g.lexicon"]\nsentences = {grammar = "g.patr"}\n')
    client = connect(tmp_path)
    for drafts, labels in (({}, []), ({str(tmp_path / "g.patr"): "Rule S -> V N.\n"}, ["1 parse"])):
        revision = post(client, "edit", drafts=drafts).json()["revision"]
        [answer] = post(client, "answers", revision=revision, words=["duermen gatos"]).json()["answers"]
        assert answer["labels"] == labels


@pytest.mark.parametrize(
    ("grammar", "item", "tests", "replaced"),
    [
        ("", "boxes", "*boxes\n*boxes ash+s\nboxes box+s\n*ashes\n", ["*boxes"]),
        ("", "boxs", "boxs box+s % wrong\nbox+s -> boxs\nashs\n", ["boxs box+s % wrong"]),
        ("bear.rules", "box+s", "boxs box+s\nboxes box+s\nashs ash+s\n", ["boxs box+s"]),
    ],
)
def test_keeping_an_answer_replaces_only_the_failing_tests_of_that_item(
    connect, folder, grammar, item, tests, replaced
):
    client = connect(folder / grammar)
    revision = post(client, "edit", drafts={str(folder / "test_paper.words"): tests}).json()["revision"]
    reply = post(client, "keep", revision=revision, word=item).json()
    assert [line["text"] for line in reply["replaced"]] == replaced


def test_the_bundled_grammar_is_read_only(connect):
    client = connect()
    files = post(client, "edit", drafts={}).json()["files"]
    assert {"english.rules", "test_english.words"} <= {file["label"] for file in files}
    for file in files:
        # With this version, a save that got past the guard would still write nothing.
        reply = post(client, "save", name=file["name"], text="", version="stale")
        assert (file["read_only"], reply.status_code) == (True, 403)


@pytest.mark.parametrize(
    ("mark", "encoding", "text"),
    [
        (b"", "utf-8", "% é\nset V = {a}\n\n\n"),
        (b"", "utf-8", "% é\nset V = {a}"),
        (b"", "utf-8", "% é\rset V = {a}\r"),
        (b"", "utf-8", "% é\r\n% one\n% two\r\nset V = {a}\r\n% three\n"),
        (b"", "cp1252", "% é €\r\nset V = {a}\r\n\x1a"),
        (b"", "latin-1", "% \x81\r\nset V = {a}\r\n"),
        (codecs.BOM_UTF8, "utf-8", "% é\r\nset V = {a}\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "% é\r\nset V = {a}\r\n"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "% é\nset V = {a}\n"),
        (b"", "utf-16-le", "% é\nset V = {a}\n"),
        (codecs.BOM_UTF32_BE, "utf-32-be", "% 𐌰\nset V = {a}\n"),
        (b"", "iso8859-9", "% ğ\r\n% ş\r\nset V = {a}\n% ı\r\n"),
        (b"", "cp1254", "set V = {a}\r\n"),
    ],
)
def test_a_save_changes_only_the_bytes_of_the_edit(connect, tmp_path, mark, encoding, text):
    path = tmp_path / "g.rules"
    path.write_bytes(mark + text.encode(encoding))
    client = connect(path, encoding=None if mark or encoding == "utf-8" else encoding)
    assert edited(client, path, lambda old: old.replace("{a}", "{a ü}")).status_code == 200
    assert path.read_bytes() == mark + text.replace("{a}", "{a ü}").encode(encoding)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("encoding", "before", "added", "named"),
    [
        ("cp1252", "% é\r\n", "% ş\n", "ş"),
        ("koi8-r", "% ascii\n", "% ә\n", "ә"),
        ("shift_jis", "% あ\n", "% ¥\n", "¥"),
        # These two letters are the bytes D0 B8, which is и in UTF-8.
        ("cp1251", "% ascii\n", "% \u0420\u0451\n", "\u0420"),
    ],
)
def test_text_that_the_encoding_would_lose_stops_the_save(connect, tmp_path, encoding, before, added, named):
    path = tmp_path / "g.rules"
    path.write_bytes(before.encode(encoding))
    reply = edited(connect(path, encoding=encoding), path, lambda old: old + added)
    assert f'line 2 has "{named}"' in reply.json()["error"]
    assert path.read_bytes() == before.encode(encoding)


def test_a_named_encoding_leaves_a_unicode_file_and_a_manifest_in_utf8(connect, folder):
    client = connect(folder, encoding="cp1251")
    for path, comment in ((folder / "bear.rules", "% я\n"), (folder / "grammar.toml", "# я\n")):
        before = path.read_bytes()
        assert edited(client, path, lambda old, comment=comment: old + comment).status_code == 200
        assert path.read_bytes() == before + comment.encode()


@pytest.mark.parametrize("form", ["dağ", "kitap"])
def test_an_xml_file_is_saved_in_the_encoding_that_it_declares(connect, tmp_path, form):
    path = tmp_path / "g.lift"
    entry = f'<entry><lexical-unit><form lang="tr"><text>{form}</text></form></lexical-unit></entry>'
    text = f'<?xml version="1.0" encoding="ISO-8859-9"?>\n<lift>{entry}</lift>\n'
    path.write_bytes(text.encode("iso8859-9"))
    assert edited(connect(path), path, lambda old: old.replace(form, "kuş")).status_code == 200
    assert path.read_bytes() == text.replace(form, "kuş").encode("iso8859-9")


def test_a_blank_line_after_a_carriage_return_is_not_lost(connect, tmp_path):
    path = tmp_path / "g.rules"
    path.write_bytes(b"% a\r% b\n% c\n")
    assert edited(connect(path), path, lambda old: old.replace("% b", "")).status_code == 200
    assert path.read_text() == "% a\n\n% c\n"


@pytest.mark.parametrize("token", [None, "", "sesam", "sesame2", "SESAME", "sésame"])
def test_no_route_answers_without_the_token(client, folder, token):
    path, query = folder / "bear.rules", {} if token is None else {"token": token}
    opened = post(client, "read", name=str(path)).json()
    body = {"name": str(path), "text": "", "version": opened["version"], "drafts": {}}
    routes = ["/", "/static/main.js", "/static/index.html", "/api/analyze", "/api/none", "/none"]
    replies = [client.get(route, params=query | {"word": "box"}, auth=None) for route in routes]
    replies += [client.post(f"/page/{call}", params=query, json=body, auth=None) for call in CALLS]
    assert {reply.status_code for reply in replies} == {403}
    assert not any("sesame" in reply.text or "bear.rules" in reply.text for reply in replies)
    assert path.read_text("utf-8") == opened["text"]


def test_the_token_goes_into_no_cookie_cache_or_referer(client):
    for reply in (client.get("/"), client.get("/static/main.js"), post(client, "edit", drafts={})):
        assert "set-cookie" not in reply.headers
        assert (reply.headers["referrer-policy"], reply.headers["cache-control"]) == (
            "no-referrer",
            "no-store",
        )


def test_a_grant_opens_its_file_in_a_later_run_and_no_other_file(connect, folder):
    files = post(connect(folder), "edit", drafts={}).json()["files"]
    [(path, grant)] = [(file["path"], file["grant"]) for file in files if file["label"] == "bear.lexicon"]
    later, other = connect(folder / "bear.rules"), str(folder / "bear.patr")
    assert post(later, "read", name=path).status_code == 403
    assert post(later, "read", name=other, grants={other: grant}).status_code == 403
    assert post(later, "read", name=path, grants={path: grant}).status_code == 200


def test_a_test_file_can_be_saved_as_the_first_request_of_a_run(client, folder):
    assert edited(client, folder / "test_paper.words", lambda old: old + "*boxs\n").status_code == 200


@pytest.mark.parametrize("limit", [{"work": 3}, {"word_length": 3}])
@pytest.mark.parametrize(("grammar", "word"), [("", "boxes"), ("bear.rules", "box+s")])
def test_a_word_that_a_limit_cut_short_is_neither_shown_nor_kept_as_no(connect, folder, limit, grammar, word):
    client = connect(folder / grammar, limits=Limits(**limit))
    revision = post(client, "edit", drafts={}).json()["revision"]
    assert post(client, "answers", revision=revision, words=[word]).json()["answers"][0]["cut_short"]
    assert post(client, "detail", revision=revision, word=word).json()["undecided"]
    assert "--limit" in post(client, "keep", revision=revision, word=word).json()["error"]


def test_an_answer_that_is_cut_short_with_no_error_is_not_kept(client, monkeypatch):
    revision = post(client, "edit", drafts={}).json()["revision"]
    monkeypatch.setattr(Analyzer, "analyze", lambda *_, **__: Answers((), "too many affixes"))
    assert "too many affixes" in post(client, "keep", revision=revision, word="boxes").json()["error"]


def test_a_check_that_a_limit_cut_short_does_not_pass_for_a_clean_one(bear, monkeypatch):
    def stopped(self):
        raise LimitError("this takes too many steps")

    monkeypatch.setattr(Analyzer, "check", stopped)
    [finding] = checker._checked(bear)
    assert finding.cause == "the check did not finish: this takes too many steps"


def test_a_sentence_that_a_limit_cut_short_is_neither_shown_nor_kept_as_no(connect, files):
    grammar = files(patr="Rule S -> N V.\n", lexicon="gatos [cat: N]\nduermen [cat: V]\n")
    client, sentence = connect(*grammar, limits=Limits(work=3)), "gatos duermen"
    revision = post(client, "edit", drafts={}).json()["revision"]
    [answer] = post(client, "answers", revision=revision, words=[sentence]).json()["answers"]
    assert (answer["failure"], bool(answer["cut_short"])) == (None, True)
    assert "--limit" in post(client, "keep", revision=revision, word=sentence).json()["error"]


def test_a_save_does_not_undo_a_change_or_a_deletion_on_disk(client, folder):
    path = folder / "bear.rules"
    version = post(client, "read", name=str(path)).json()["version"]
    path.write_text("% theirs\n")
    assert post(client, "save", name=str(path), text="", version=version).status_code == 409
    assert path.read_text() == "% theirs\n"
    path.unlink()
    assert post(client, "save", name=str(path), text="", version=version).status_code == 409
    assert not path.exists()


def test_a_slow_word_does_not_hold_up_another(client, monkeypatch):
    begun, released, analyze = Event(), Event(), Analyzer.analyze

    def slowly(self, word):
        if word == "slow":
            begun.set()
            released.wait()
        return analyze(self, word)

    monkeypatch.setattr(Analyzer, "analyze", slowly)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(client.get, "/api/analyze?word=slow")
        try:
            assert begun.wait(60)
            assert client.get("/api/analyze?word=boxes").json()["analyses"]
            assert post(client, "edit", drafts={}).json()["revision"]
            assert not slow.done()
        finally:
            released.set()


@pytest.mark.parametrize("example", sorted(path.parent.name for path in EXAMPLES.glob("*/test_*.words")))
def test_the_words_of_each_example_are_drawn_and_their_kept_answers_pass(connect, example):
    client = connect(EXAMPLES / example)
    reply = post(client, "edit", drafts={}).json()
    revision, lines = reply["revision"], []
    for word in [*post(client, "samples", revision=revision).json()["words"], '*a "b" %']:
        assert post(client, "detail", revision=revision, word=word).json()["accounts"]
        lines += post(client, "keep", revision=revision, word=word).json()["lines"]
    tests = [file["name"] for file in reply["files"] if file["is_test"]]
    drafts = {name: "\n".join(lines) for name in tests if name.endswith(".words")}
    revision = post(client, "edit", drafts=drafts).json()["revision"]
    cases = post(client, "tests", revision=revision).json()["cases"]
    kept = [case for case in cases if case["file"] in drafts]
    assert [case["failure"] for case in kept] == [None] * len(lines) * len(drafts)
    assert kept[-1]["words"] == ['*a "b" %']


def test_a_sentence_is_drawn_or_its_clash_is_placed_and_both_answers_can_be_kept(connect):
    client = connect("english-sentences")
    revision = post(client, "edit", drafts={}).json()["revision"]
    sentences = ["Cats sleep.", "Those cat sleeps."]
    good, bad = (
        post(client, "detail", revision=revision, word=item).json()["sentence"] for item in sentences
    )
    assert "<svg" in good["parses"][0]["tree"]
    assert [place["name"] for place in bad["clashes"][0]["places"]] == [
        "cat",
        "Those",
        "<Det nbr> = <Nom nbr>",
    ]
    kept = [post(client, "keep", revision=revision, word=item).json()["lines"] for item in sentences]
    assert kept == [["Cats sleep."], ['*Those cat sleeps.  "cat is singular and Those wants a plural"']]


def test_without_the_extra_the_command_says_what_to_install(run, monkeypatch):
    monkeypatch.setattr("morphbear.cli.serve.find_spec", lambda name: None)
    status, _, errors = run("serve")
    assert status == 2
    assert "pip install '.[web]'" in errors


def test_a_port_in_use_or_a_missing_grammar_is_a_bad_call(run, folder):
    library("morphbear.web.server")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, errors = run("serve", "--no-browser", "-g", folder, "--port", taken.getsockname()[1])
    assert (status, "choose another with --port" in errors) == (2, True)
    status, _, errors = run("serve", "--no-browser", "-g", folder / "none.rules", "--port", 0)
    assert (status, "no such file" in errors) == (2, True)


def test_a_dictionary_is_served_with_the_lines_of_its_xml(connect):
    client = connect(EXAMPLES / "catalan-dix")
    (account,) = client.get("/api/explain", params={"word": "gats"}).json()["analyses"]
    assert [entry["line"] for entry in account["entries"]] == [30, 11]
    assert client.get("/api/generate", params={"input": "gat<n><m><pl>"}).json()["forms"] == ["gats"]
    revision = post(client, "edit", drafts={}).json()["revision"]
    assert "gat<n><m><pl>" in post(client, "detail", revision=revision, word="Gats").text
