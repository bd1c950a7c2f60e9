// Highlighting. Each notation is a list of patterns, and the first that matches gives the colour.

import { HighlightStyle, StreamLanguage, syntaxHighlighting, tags } from "./vendor/codemirror.js";

const keywords = (list, flags = "") => [new RegExp(`(?:${list.replaceAll(" ", "|")})(?![\\p{L}\\d_-])`, `uy${flags}`), "keyword"];
const percent = [/%.*/y, "comment"];
const semicolon = [/;.*/y, "comment"];
const quoted = [/"(?:[^"\\]|\\.)*"/y, "string"];
const feature = [/[\p{L}\d_-]+(?=:)/uy, "propertyName"];
const brackets = [/[[\]{}()=]/y, "operator"];
const xerox = [[/%<(?:[^%\s]|%[^>])*%>/y, "propertyName"], [/%./y, null], [/!.*/y, "comment"]];

const rules = [
  percent, quoted, [/'[^'\s]+'/y, "string"], [/^[\p{L}\d_-]+[:)](?=\s)/uy, "labelName"],
  keywords("set allowed disallowed in context where except minor matched when"),
  [/<?->|[→↔/_|*#=;{}()]/y, "operator"],
];
const patr = [
  percent, semicolon, quoted, [/<[^<>=]*>/y, "propertyName"], [/(?<=^rule\s*)\{[^}]*\}/iy, "labelName"], feature,
  keywords("let be rule define as parameter is are constraint reading request fallback include lexicon lemmas describe tag clitic", "i"),
  [/-?->|→|\$\d+/y, "operator"], brackets,
];
const lexicon = [percent, quoted, feature, [/(?<=\s)[-+?]\p{L}[\p{L}\d_-]*/uy, "keyword"], [/(?<=\s)\p{Lu}[\p{L}\d_]*/uy, "string"], brackets];
const paradigms = [percent, quoted, keywords("lex_rule paradigm class meanings variable"), feature, [/->/y, "operator"], brackets];
const twolc = [
  ...xerox, [/"[^"]*"/y, "labelName"],
  keywords("Alphabet Sets Definitions Rules Diacritics Rule-variables where in except matched mixed freely and"),
  [/<=>|\/?<=|=>|[_:;|*+=/[\]()\\-]/y, "operator"],
];
const lexc = [
  ...xerox, quoted, keywords("LEXICON Multichar_Symbols Definitions END"), [/(?<=LEXICON\s+)\S+/y, "labelName"],
  [/[^\s;:%]+(?=\s*;)/y, "string"], [/[:;]/y, "operator"],
];
const xfst = [
  [/%./y, null], [/(?:!|(?<!\.)#).*/y, "comment"], quoted, [/(?<=^\s*def(?:ine)?\s+)[^\s(]+/y, "labelName"],
  keywords("define def regex read lexc source"), [/\.[ox]\.|@?\(?->\)?|\|\||\/\/|[_:;|*+[\]()]/y, "operator"],
];
const lexd = [[/\\./y, null], [/#.*/y, "comment"], keywords("PATTERNS PATTERN LEXICON ALIAS"), [/<[^<>\s]+>/y, "propertyName"], [/[:|?*+[\]()]/y, "operator"]];
const kimmo = [
  semicolon, [/"[^"]*"/y, "labelName"], [/^\\\w+/y, "keyword"],
  keywords("ALPHABET NULL ANY BOUNDARY SUBSET RULE END COMMENT ALTERNATION FEATURES FIELDCODE INCLUDE LEXICON"),
];

const NOTATIONS = {
  rules, sl: rules, patr, grm: patr.slice(1), lexicon, paradigms, classes: paradigms, crs: paradigms,
  twol: twolc, twolc, lexc, rul: kimmo, lex: kimmo, xfst, foma: xfst, xfscript: xfst, script: xfst, regex: xfst, lexd,
  words: [percent, quoted, [/^\*/y, "keyword"], feature, brackets],
  sentences: [[/(?<=^\s*|\s\s|\t)%.*/y, "comment"], [/^\*/y, "keyword"], [/(?<=\s\s|\t)[(["][^%]*/y, "string"]],
  confusions: [percent, quoted, [/^(?:accept|refuse)(?=\s)/y, "keyword"], [/<?->|[→↔#{}]/y, "operator"]],
  cuts: [percent, [/^(?:part|whole|keep)(?=\s)/y, "keyword"]],
  toml: [[/#.*/y, "comment"], quoted, [/^\w+/y, "propertyName"], keywords("true false"), brackets],
};

// A whole word is passed over at once, so that no keyword is found inside one.
const REST = [/[\p{L}\p{M}\d]+|[^]/uy, null];

const colours = syntaxHighlighting(HighlightStyle.define(
  ["comment", "keyword", "string", "labelName", "propertyName", "operator"].map((name) => ({ tag: tags[name], class: `is-${name}` })),
));

export function highlighting(fileName) {
  const patterns = [...(NOTATIONS[fileName.split(".").pop().toLowerCase()] ?? []), REST];
  function token(stream) {
    for (const [pattern, style] of patterns) {
      pattern.lastIndex = stream.pos;
      if (pattern.test(stream.string)) {
        stream.pos = pattern.lastIndex;
        return style;
      }
    }
  }
  return [StreamLanguage.define({ token }), colours];
}
