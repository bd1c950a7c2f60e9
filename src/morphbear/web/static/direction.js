// Right-to-left scripts in a page that runs left to right.
// A browser joins neighbouring right-to-left words, and the signs between them, into one run. That would show
// the two sides of `a = b` swapped, and the symbols of a context in reverse. So each word is isolated from the
// rest, or in prose each phrase. drawing/direction.py does the same for the pictures.

const LETTER = String.raw`(?=\p{L})[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]`;
const joinedBy = (signs) => new RegExp(String.raw`${LETTER}(?:[${signs}]*(?:${LETTER}|◌?\p{M}|[\u200c\u200d]))*`, "gu");

/** A lexical string such as a stem and its suffix is one word. */
export const WORD = joinedBy("-+");
export const PHRASE = joinedBy("-+ ،؛");
/** A combining mark that follows no letter. */
export const LONE_MARK = /(?<![\p{L}\p{M}\p{N}\p{So}\u200c\u200d])\p{M}+/gu;

/** The nodes for a text, with each match of `run` isolated, and each lone mark on a dotted circle. */
export function isolated(plain, run) {
  const text = plain.replace(LONE_MARK, "◌$&");
  const nodes = [];
  let done = 0;
  for (const { 0: letters, index } of text.matchAll(run)) {
    nodes.push(text.slice(done, index), Object.assign(document.createElement("bdi"), { textContent: letters }));
    done = index + letters.length;
  }
  return [...nodes, text.slice(done)].filter(Boolean);
}
