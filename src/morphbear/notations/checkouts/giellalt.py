"""Working out the analyser and generator of a GiellaLT language.

Analysis follows the target `analyser-gt-desc`, and generation `generator-gt-norm`. The rules that all
languages share are in another repository, giella-core, where they call scripts of its own. So their effect is
restated here, as default rules for the same targets. A language's own Makefiles overrule those.
"""

import os
import re
from pathlib import Path

from morphbear.errors import Diagnostic, Origin
from morphbear.notations.checkouts.core_filters import CoreFilters, merged
from morphbear.notations.checkouts.makefile import Makefile
from morphbear.notations.checkouts.plan import Plan, planned
from morphbear.notations.checkouts.products import Product
from morphbear.notations.checkouts.tracing import Tracer
from morphbear.support.source import Loader

_COMPILING = r"""
%.compose.hfst: %.hfst ; cp $< $@
%.lookup.hfst: %.hfst ; cp $< $@
%.hfst: %.regex ; hfst-regexp2fst -S $< -o $@
%.hfst: %.xfscript ; hfst-xfst -e 'source $<' -e 'save stack $@'
%.hfst: %.twolc ; hfst-twolc $(HFSTTWOLCFLAGS) $< -o $@
%.hfst: %.tmp.hfst ; cp $< $@
%.tmp.hfst: %.lexc ; hfst-lexc $< -o $@
%.hfst.xfscript: %.xfscript ; sed 's/&FST&/hfst/' $< > $@
"""
_LEXICON = r"""
lexicon.tmp.lexc: $(GT_LEXC_ROOT) $(GT_LEXC_SRCS) $(GENERATED_LEXC_SRCS) ; cat $^ > $@
%.lexc: %.tmp.lexc ; cp $< $@
"""
_NETWORKS = r"""
filters = $(foreach name,$(1),filters/$(name).%)
operands = $(foreach name,$(1),@"$(name)" .o.) @"filters/none.hfst"
compose = printf 'regex $(call operands,$(1)) ;\nset flag-is-epsilon ON\ndefine N\n\
    regex N .o. $(call operands,$(2)) ;\nsave stack $@\n' | hfst-xfst
COMPOSE = $(call compose,$(filter-out $(RELAXING:.%=.hfst),$^),$(filter $(RELAXING:.%=.hfst),$^))

HIDDEN = remove-area-tags remove-dialect-tags remove-number-string-tags
FOR_TOOLS = remove-orthography-tags remove-Use_minusGC-tags remove-Use_minusTTS-tags \
    remove-Use_minus_PMatch-tags remove-mwe-tags $(if $(ALT_ORTHS),remove-altorth-tags) \
    $(if $(ALT_ORTHS),remove-all_orths_but_$(DEFAULT_ORTH)-strings) \
    remove-Orth_IPA-strings remove-Use_GC-strings remove-Use_TTS-strings remove-Use_PMatch-strings
OPTIONAL = $(foreach kind,transitivity homonymy hyph variant semantic adv_comp orig_lang grammatical,\
    make-optional-$(kind)-tags)
SPELLING = $(DOWNCASING) \
    $(call filters,remove-hyphenation-marks remove-infl_deriv-borders remove-word-boundary)

generator-raw-gt-desc.tmp1.%: $(RAW) ; $(RAW_RECIPE)
generator-raw-gt-desc.tmp.%: $(REORDERING) $(call filters,reorder-subpos-tags reorder-semantic-tags) \
    generator-raw-gt-desc.tmp1.% ; $(COMPOSE)
%raw-gt-desc.hfst: %raw-gt-desc.tmp.hfst ; cp $< $@
analyser-raw-gt-%.hfst: generator-raw-gt-%.hfst ; cp $< $@
analyser-gt-desc.tmp.%: $(call filters,$(HIDDEN) remove-semantic-tags remove-orig_lang-tags $(FOR_TOOLS)) \
    analyser-raw-gt-desc.% $(SPELLING) $(RELAXING) ; $(COMPOSE)
generator-gt-norm.tmp.%: $(call filters,$(OPTIONAL) $(HIDDEN) $(FOR_TOOLS) remove-error-strings \
    $(if $(AREAS),remove-mixed_area-strings)) analyser-raw-gt-desc.% $(SPELLING) ; $(COMPOSE)
analyser%.hfst: analyser%.tmp.hfst ; $(call compose,filters/remove-usage-tags.hfst $<)
generator%.hfst: generator%.tmp.hfst ; $(call compose,filters/remove-usage-tags.hfst $<)
"""
_ANALYSER, _GENERATOR = "analyser-gt-desc", "generator-gt-norm"


def plan(folder: Path, home: Path, loader: Loader) -> Plan:
    """`home` is the folder of `root.lexc`. The networks are built in the folder above it."""
    variables, conditions, absent = _configured(folder, loader)

    def makefile(place: Path) -> Makefile:
        top = os.path.relpath(folder, place)
        shared = {name: f"{top}/{path}" for name, path in variables.items() if name.startswith("gt_SHARED_")}
        paths = dict.fromkeys(["top_srcdir", "top_builddir"], top) | shared
        return Makefile(place, loader, variables | paths, conditions).read(place / "Makefile.am")

    build, lexicon = makefile(home.parent), makefile(home)
    others = [makefile(home.parent / name) for name in ("filters", "orthography", "phonology")]
    lexicon.add_defaults(_lexicon_files(lexicon) + _LEXICON)
    for each in (lexicon, *others):
        each.add_defaults(_COMPILING)
    has_own = {n: any(way.rule.recipe for way in build.ways(f"{n}.hfst")) for n in (_ANALYSER, _GENERATOR)}
    build.add_defaults(_parts(build, [lexicon, others[-1]], variables, conditions) + _NETWORKS)

    filters = CoreFilters(folder, loader.open(home / "root.lexc").text, variables)
    tracers = [Tracer(folder, [build, lexicon, *others], loader, filters.supplied) for _ in range(2)]
    tracer, at = tracers[0], os.path.relpath(home.parent, folder)
    analyser, generator = (tracer.product(f"{at}/{name}.hfst") for name in (_ANALYSER, _GENERATOR))
    if has_own[_ANALYSER] and not has_own[_GENERATOR] and not any("am-shared" in n for n in build.includes):
        # It does not use the shared rules, so its one recipe has to serve for both directions.
        tracers[1].built = tracer.built
        tracers[1].products[f"{at}/{_ANALYSER}.tmp.hfst"] = tracer.product(f"{at}/{_GENERATOR}.tmp.hfst")
        generator = tracers[1].product(f"{at}/{_ANALYSER}.hfst")
    missing = Diagnostic(build.origin, f"the making of {_ANALYSER} and {_GENERATOR}")
    networks = [
        p if p.links or p.unfollowed else Product(unfollowed=(missing,)) for p in (analyser, generator)
    ]
    found = planned(merged(networks[0].upright()), merged(networks[1].upright()), tracer.built)

    found.warnings = [
        Diagnostic(
            Origin(str(folder / "configure.ac")),
            f"{name} is not beside this checkout, so its words are missing, as they would be from the build",
        )
        for name in absent
    ]
    for step in [
        step for step in found.unfollowed if step.severity == "missing" and "/shared-" in step.cause
    ]:
        found.unfollowed.remove(step)
        program, *_, words = map(os.path.basename, step.cause.split())
        cause = f"{program} is not in this checkout, so no build of it has the shared words of {words}"
        found.warnings.append(Diagnostic(Origin(step.origin.file, step.origin.line), cause))
    for path in sorted(folder.glob("src/*/disambiguator.cg3"))[:1]:
        found.settings["constraint_grammar"] = path.relative_to(folder).as_posix()
    found.tests = [
        tests for tests in ("src/**/*_gt-*.yaml", "test/**/*_gt-*.yaml") if any(folder.glob(tests))
    ]
    found.tests += [
        name
        for name in found.files
        if name.endswith((".lexc", ".twolc")) and "\n!!€" in f"\n{loader.open(folder / name).text}"
    ]
    return found


def _configured(folder: Path, loader: Loader) -> tuple[dict[str, str], dict[str, bool], list[str]]:
    """The variables and conditionals that `configure` sets, and the shared repositories it misses."""
    script = folder / "configure.ac"
    text = re.sub(r"(?m)^\s*(?:#|dnl ).*", "", loader.open(script).text) if os.path.isfile(script) else ""
    variables = {"GLANG": "".join(folder.resolve().name.split("-")[1:2]), "XFST_TOOL": "hfst-xfst"}
    variables |= {
        name: value.strip('"') for name, value in re.findall(r"AC_SUBST\(\[(\w+)\], *\[([^]$]*)\]", text)
    }
    variables["GLANG"] = variables.setdefault("GTLANG", variables["GLANG"])
    conditions = dict.fromkeys(["WANT_MORPHOLOGY", "WANT_GENERATION", "DEFAULT_CASE_HANDLING"], True)
    for name, test in re.findall(r"AM_CONDITIONAL\(\[(\w+)\],\s*\[([^]]*)\]", text):
        tested = re.findall(r'"x\$(\w+)" *!= *"x"', test)
        conditions[name] = all(map(variables.get, tested)) if tested else test.strip() == "true"
    absent = []
    for name, repository in re.findall(r"gt_USE_SHARED\(\[(\w+)\], *\[([\w-]+)\]", text):
        variables[f"gt_SHARED_{name}"] = f"../{repository}"
        conditions[f"HAVE_SHARED_{name.upper()}"] = is_there = os.path.isdir(folder / ".." / repository)
        absent += [repository] * (not is_there)
    return variables, conditions, absent


def _lexicon_files(makefile: Makefile) -> str:
    """The variables that list the lexc files, if the Makefile has none."""
    home, lines = makefile.folder, []
    if not makefile.words("GT_LEXC_SRCS"):
        patterns = () if makefile.words("GT_LEXC_ROOT") else ("*.lexc", "affixes/*.lexc", "stems/*.lexc")
        names = [name for pattern in patterns for name in makefile.matching(pattern)]
        names = [
            name for name in names if name not in ("root.lexc", "lexicon.lexc") and (home / name).is_file()
        ]
        lines.append(f"GT_LEXC_SRCS = $(GT_LEXC_SRCS_L1_L2) {' '.join(names)}")
    return "\n".join([*lines, "GT_LEXC_ROOT ?= root.lexc"])


def _parts(
    build: Makefile, homes: list[Makefile], variables: dict[str, str], conditions: dict[str, bool]
) -> str:
    """The variables that say which of the optional parts a language has."""

    def present(*stems: str) -> str:
        kinds = ("regex", "xfscript")
        return " ".join(
            f"{s}.%" for s in stems if any(os.path.isfile(build.folder / f"{s}.{k}") for k in kinds)
        )

    lexicon = f"{homes[0].folder.name}/lexicon.%"
    stems = [f"{home.folder.name}/{stem}" for home in homes if (stem := _phonology(home))]
    raw, recipe = lexicon, "cp $< $@"
    if stems and conditions.get("LEXREF_IN_PHONOLOGY"):
        raw, recipe = f"{stems[0]}.hfst.xfscript", "hfst-xfst -e 'source $<' -e 'save stack $@'"
    elif stems and not conditions.get("SKIP_PHONOLOGY"):
        raw, recipe = f"{lexicon} {stems[0]}.compose.%", "hfst-compose-intersect $^ -o $@"
    downcasing = ["orthography/downcase-derived_proper-strings"] * conditions["DEFAULT_CASE_HANDLING"]
    parts = {
        "RAW": raw,
        "RAW_RECIPE": recipe,
        "REORDERING": present(f"filters/reorder-tags.{variables['GLANG']}"),
        "DOWNCASING": present(*downcasing).replace(".%", ".compose.%"),
        "RELAXING": present("orthography/inituppercase", "orthography/spellrelax").replace(
            ".%", ".compose.%"
        ),
    }
    return "".join(f"{name} = {value}\n" for name, value in parts.items())


def _phonology(makefile: Makefile) -> str:
    """The name of the main rule file in a folder, without its extension."""
    names = makefile.words("GT_PHONOLOGY_MAIN")
    if any(
        re.fullmatch(r"phonology(\.compose)?\.(hfst|%)", name) for r in makefile.rules for name in r.targets
    ):
        names = ["phonology"]
    for pattern in ("phonology.twolc", "phonology.xfscript", "*-phon.twolc", "*-phon.xfscript"):
        names += [path.name for path in sorted(makefile.folder.glob(pattern))]
    return os.path.splitext(names[0])[0] if names else ""
