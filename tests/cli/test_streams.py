"""The Apertium stream and Constraint Grammar cohorts, as the next program of a pipeline reads them."""

import subprocess
import sys

import pytest
from support import needs

LEXC = """Multichar_Symbols %<n%> %<v%> %<loc%> %<cop%> %<2%/3%> +N +Cmp +Sg
LEXICON Root
sun%<n%>:sun # ;
lop%<v%>%<2%/3%>:lopt # ;
oda%<n%>%<loc%>%+i%<cop%>%+mi%<v%>:odadami # ;
take%<v%>%#% off:take% off # ;
hus+N+Cmp%#båt+N+Sg:husbåt # ;
"""


@pytest.mark.parametrize(
    ("command", "asked", "answer"),
    [("analyze", b"sun[]\0", b"^sun/sun<n>$[]\0"), ("generate", b"^sun<n>$[]\0", b"sun[]\0")],
)
def test_a_nul_is_answered_while_the_input_is_still_open(command, asked, answer, files):
    arguments = [sys.executable, "-m", "morphbear", command, "-g", *files(lexc=LEXC), "--format", "apertium"]
    with subprocess.Popen(
        ["timeout", "60", *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        for _ in range(2):
            process.stdin.write(asked)
            process.stdin.flush()
            assert process.stdout.read(len(answer)) == answer
        assert process.communicate()[0] == b""


def test_a_declared_tag_is_not_escaped_whatever_it_holds(files, run):
    assert (
        run("analyze", "-g", *files(lexc=LEXC), "--format", "apertium", "lopt")[1] == "^lopt/lop<v><2/3>$\n"
    )


def test_cohorts_have_the_sub_readings_that_cg_conv_writes(files, run):
    needs("cg-conv")
    arguments = ["analyze", "-g", *files(lexc=LEXC), "odadami", "take off", "sun", "--format"]
    stream = run(*arguments, "apertium")[1]
    expected = subprocess.run(
        ["cg-conv", "-a"], input=stream, capture_output=True, text=True, check=True
    ).stdout
    assert run(*arguments, "cg")[1].splitlines() == list(filter(None, expected.splitlines()))


def test_the_first_member_of_a_giellalt_compound_is_a_sub_reading(files, run):
    out = run("analyze", "-g", *files(lexc=LEXC), "--format", "cg", "husbåt")[1]
    assert out == '"<husbåt>"\n\t"båt" N Sg\n\t\t"hus" N Cmp\n'


def test_a_native_grammar_generates_from_the_tags_that_it_writes(run):
    assert run("generate", "--format", "apertium", "^Mouse<PL>$ ^go<PAST>$")[1] == "Mice went\n"
