"""The pytest plugin: what it collects, against which grammar, and what it leaves alone."""

from xml.etree import ElementTree

import pytest

CAT = "LEXICON Root\ncat # ;\n"


@pytest.fixture
def foreign(pytester, monkeypatch):
    """An empty project, where pytest runs with this plugin and no other."""
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("PYTEST_PLUGINS", "morphbear.integrations.pytest_plugin")
    return pytester


@pytest.fixture
def project(foreign, run):
    run("new", foreign.path)
    return foreign


def test_the_plugin_makes_each_line_a_test_with_its_own_id(project):
    project.makefile(".words", test_words="cats\nboxs box+s\ncats\n")
    result = project.runpytest("--junitxml=report.xml")
    result.assert_outcomes(passed=2, failed=1)
    result.stdout.fnmatch_lines(["*+/0 is disallowed between x and s"])
    cases = ElementTree.parse(project.path / "report.xml").iter("testcase")
    assert [case.get("name") for case in cases] == ["cats", "boxs box+s", "cats (2)"]
    project.runpytest("-k", "cats").assert_outcomes(passed=2, deselected=1)


def test_the_last_failure_is_found_again_after_an_edit_above_it(project):
    project.makefile(".words", test_words="cats\nboxs\n")
    project.runpytest()
    project.makefile(".words", test_words="cat\ncats\nboxs\n")
    project.runpytest("--lf").assert_outcomes(failed=1)


def test_the_fixture_is_the_nearest_grammar(project):
    project.makepyfile(
        test_it="def test(analyzer): assert analyzer.analyze('cats') and not analyzer.analyze('dogs')"
    )
    project.runpytest("test_it.py").assert_outcomes(passed=1)


def test_a_fault_in_the_grammar_is_one_collection_error(project):
    project.makefile(".rules", spelling="epenthesis: + ->")
    result = project.runpytest()
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines(["*spelling.rules:1:*error*"])


def test_a_project_with_no_grammar_keeps_its_data_files_and_loads_no_more_than_the_plugin(pytester):
    pytester.makefile(".words", test_corpus="the quick brown fox")
    pytester.makefile(".sentences", test_de="Das ist ein Satz .")
    pytester.makefile(".toml", grammar='[tree-sitter]\nname = "mine"')
    pytester.makepyfile(
        """
        import sys

        def test(pytestconfig):
            assert pytestconfig.pluginmanager.has_plugin("morphbear")
            assert not {"morphbear.errors", "morphbear.testing", "lark", "yaml"} & set(sys.modules)
        """
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_the_named_grammar_is_found_from_where_pytest_started_and_beats_a_stray_lexc_file(foreign):
    (foreign.mkdir("g") / "g.lexc").write_text(CAT)
    foreign.makefile(".lexc", scratch=CAT.replace("cat", "dog"))
    foreign.makefile(".words", test_g="cat\n*dog")
    foreign.makepyfile(
        """
        import pytest

        @pytest.fixture(autouse=True)
        def elsewhere(tmp_path, monkeypatch):
            monkeypatch.chdir(tmp_path)

        def test(analyzer):
            assert analyzer.analyze("cat")
        """
    )
    foreign.runpytest("--morphbear-grammar", "g/g.lexc", "-k", "not dog").assert_outcomes(
        passed=2, deselected=1
    )


@pytest.mark.parametrize(
    ("listed", "count"), [("", 7), ('tests = ["more/*.gen", "b.yml"]', 7), ('tests = ["b.yml"]', 6)]
)
def test_pytest_and_the_command_run_the_same_files(project, run, listed, count):
    with (project.path / "grammar.toml").open("a") as manifest:
        manifest.write(listed)
    (project.mkdir("more") / "a.yaml").write_text("Tests:\n  nouns:\n    cat+PL: cats\n")
    (project.path / "more" / "c.gen").write_text("box+s\nboxes\n")
    project.makefile(".yml", b="Tests:\n  nouns:\n    box+PL: boxes\n", ci="jobs:\n  tests: []\n")
    project.makefile(".snapshot", test_s="dog\n  (none)")
    assert run("test")[1] == f"{count} passed, 0 failed\n"
    project.runpytest().assert_outcomes(passed=count)


def test_a_listed_test_file_that_is_missing_is_a_collection_error(project):
    with (project.path / "grammar.toml").open("a") as manifest:
        manifest.write('tests = ["gone.yaml"]')
    result = project.runpytest()
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines(['*there is no test file "gone.yaml"*'])
