import pytest
from support import EXAMPLES, json_lines

from morphbear import __version__

BEAR = ("-g", EXAMPLES / "bear1986")


def test_json_has_one_line_for_each_line_of_input(run):
    status, out, _ = run("analyze", *BEAR, "--format", "json", stdin="swimmer\n\nxyzzy\n")
    swimmer, empty, unknown = json_lines(out)
    assert (status, empty, unknown) == (0, {"word": "", "analyses": []}, {"word": "xyzzy", "analyses": []})
    assert swimmer["analyses"][0]["features"] == {"cat": "noun", "word": "swim", "nbr": "sg", "pers": "3"}


def test_readable_output_shows_the_morphemes_the_tree_and_the_features(run):
    _, out, _ = run("analyze", *BEAR, "swimmers", "--tree", "boxs")
    for part in ("swim+er+s", "verb_stem", "[ nbr:  pl   ]", "boxs\n  no analysis"):
        assert part in out


def test_generate_takes_a_request_as_a_line_or_as_two_arguments(run):
    assert run("generate", *BEAR, "mouse", "[nbr: pl]")[1] == "mouse [nbr: pl]\tmice\n"
    _, out, _ = run("generate", *BEAR, "--format", "json", stdin="mouse\t[nbr: pl]\nbox+s\n")
    assert json_lines(out) == [
        {"input": "mouse\t[nbr: pl]", "forms": ["mice"]},
        {"input": "box+s", "forms": ["boxes"]},
    ]


def test_a_mistyped_tag_is_refused_and_the_rest_go_on(run):
    status, out, err = run("generate", "--format", "json", stdin="swim\tVBGG\nswim\tVBG\n")
    assert (status, [line["forms"] for line in json_lines(out)]) == (2, [[], ["swimming"]])
    assert 'did you mean "VBG"' in err and 'did you mean "VBG"' in json_lines(out)[0]["error"]


def test_spell_expand_and_paradigm(run):
    assert json_lines(run("spell", *BEAR, "--format", "json", "box+s")[1]) == [
        {"input": "box+s", "forms": ["boxes"]}
    ]
    assert run("expand", *BEAR)[1].startswith("'+'/0 disallowed in context x _ s\n")
    (paradigm,) = json_lines(run("paradigm", *BEAR, "--format", "json", "mouse")[1])
    assert {form["word"] for form in paradigm["forms"]} == {"mouse", "mouse's", "mice", "mice's"}


def test_help_and_version(run):
    assert run("--version")[:2] == (0, f"morphbear {__version__}\n")
    assert "analyze" in run("--help")[1]


def test_a_mistake_in_a_file_gives_its_place_and_status_2(run, files):
    (path,) = files(rules="set vV = {a}\n+/b allowed in context Vv b _ vV\n")
    assert run("expand", "-g", path) == (
        2,
        "",
        f'{path}:2:24: error: no set is named "Vv"; did you mean "vV"?\n'
        "    2 | +/b allowed in context Vv b _ vV\n"
        "      |                        ^^\n",
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["analyze", "-g", "englsh", "a"], 'did you mean "english"'),
        (["analyze", "-g", EXAMPLES, "a"], "no grammar.toml"),
        (["analyze", "-g", EXAMPLES / "bear1986" / "bear.rules", "a"], "no lexicon"),
        (["parse", "-g", EXAMPLES / "bear1986" / "bear.rules", "a"], "sentence grammar"),
        (["analyze", "--limit", "size=3"], "NAME=NUMBER"),
        (["analyze", "--encoding", "hex"], "no text encoding"),
        (["analyze", "--form", "json"], "unrecognized arguments"),
    ],
)
def test_a_bad_call_gives_status_2(run, arguments, cause):
    status, _, err = run(*arguments)
    assert status == 2
    assert cause in err


def test_tsv_has_a_row_for_each_reading_with_offsets(run):
    assert run("analyze", "--text", "--format", "tsv", "Oh mice")[1].splitlines()[-2:] == [
        "mice\tmouse\tNOUN\tNNS\tNumber=Plur\tmice\tmouse+PL\t\t3\t7",
        "",
    ]


def test_cg_has_a_cohort_for_each_word(run):
    assert run("analyze", "--format", "cg", "--no-guess", "mice", "xyzzyq")[1] == (
        '"<mice>"\n\t"mouse" NOUN NNS Number=Plur\n"<xyzzyq>"\n\t"xyzzyq" ?\n'
    )


def test_text_becomes_conllu(run):
    assert run("analyze", "--text", "--format", "conllu", "Mice swam.")[1] == (
        "# sent_id = 1\n# text = Mice swam.\n"
        "1\tMice\tmouse\tNOUN\tNNS\tNumber=Plur\t_\t_\t_\tTokenRange=0:4\n"
        "2\tswam\tswim\tVERB\tVBD\tMood=Ind|Tense=Past|VerbForm=Fin\t_\t_\t_\tSpaceAfter=No|TokenRange=5:9\n"
        "3\t.\t.\tPUNCT\t.\t_\t_\t_\t_\tTokenRange=9:10\n\n"
    )


def test_conllu_is_filled_in_for_its_own_tags_and_otherwise_left_whole(run):
    given = [
        "# text = saws",
        "1-2\tsaws\t_\t_\t_\t_\t_\t_\t_\t_",
        "1\tsaw\t_\tNOUN\t_\t_\t0\troot\t0:root\tA=b",
        "2\tsaw\t_\tVERB\tVBD\t_\t1\tdep\t_\t_",
        "3\tsaw\tmine\tNOUN\tNN\tOwn=Yes\t1\tdep\t_\t_",
        "",
    ]
    expected = [*given]
    expected[2] = "1\tsaw\tsaw\tNOUN\t_\tNumber=Sing\t0\troot\t0:root\tA=b"
    expected[3] = "2\tsaw\tsee\tVERB\tVBD\tMood=Ind|Tense=Past|VerbForm=Fin\t1\tdep\t_\t_"
    assert run("analyze", "--format", "conllu", stdin="\n".join(given) + "\n")[1].splitlines() == expected


def test_a_command_shows_ten_warnings_of_a_kind_and_check_lists_them_all(run, tmp_path):
    entries = "".join(f"stem{number} Missing{number} ;\n" for number in range(1, 26))
    (path := tmp_path / "g.lexc").write_text(f"LEXICON Root\ncat # ;\n{entries}LEXICON Apart\ndog # ;\n")
    _, _, brief = run("analyze", "-g", path, "cat")
    assert brief.count("no lexicon is named") == 10
    assert '(and 15 more like it, which "morphbear check" lists)' in brief
    assert 'reaches the lexicon "Apart"' in brief
    assert "".join(run("check", "-g", path)[1:]).count("no lexicon is named") == 25
