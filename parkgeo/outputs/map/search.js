// Finds a street or a neighborhood by what a resident types.

const MOST_MATCHES = 6;
const SAME_WORDS = new Map([
  ...Object.entries(SHORT_FORMS).map(([long, short]) => [long, short.toLowerCase()]),
  ...Object.entries({ saint: "st", av: "ave", terr: "ter", mount: "mt", fort: "ft" }),
  ...["north", "south", "east", "west"].map((point) => [point, point[0]]),
  ...Object.entries({ northeast: "ne", northwest: "nw", southeast: "se", southwest: "sw" }),
  ..."first second third fourth fifth sixth seventh eighth ninth tenth".split(" ").map((word, n) => [word, `${n + 1}`]),
]);
const STREET_TYPES = new Set(Object.values(SHORT_FORMS).map((short) => short.toLowerCase()));
// These letters have no accent to strip.
const PLAIN_LETTERS = { ß: "ss", ø: "o", æ: "ae", œ: "oe", ł: "l", đ: "d", ı: "i" };

// Each word as it is written, less its case and accents, and in the form that its variants share.
function wordsOf(text) {
  const plain = text.toLowerCase().normalize("NFKD").replace(/[\p{M}'’]/gu, "");
  const words = plain.replace(/[ßøæœłđı]/g, (letter) => PLAIN_LETTERS[letter]).match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.map((word) => ({ word, common: SAME_WORDS.get(word) ?? word.replace(/(?<=\d)(st|nd|rd|th)$/, "") }));
}

// Whether one letter added, dropped or changed, or two swapped, makes the words the same.
function isSlip(a, b) {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at];
  const skips = [[1, 1], [1, 0], [0, 1], ...(swapped ? [[2, 2]] : [])];
  return a.length > 4 && skips.some(([i, j]) => a.slice(at + i) === b.slice(at + j));
}

// 0 for the very name, more for a looser match, and Infinity for none.
function misfit(typed, name) {
  const ofWord = (given, own) => {
    if (given.common === own.common) return 0;
    if (own.word.startsWith(given.word)) return 1;
    if (given.word.length > 3 && own.word.includes(given.word)) return 4;
    return isSlip(given.word, own.word) ? 6 : Infinity;
  };
  const sum = typed.reduce((total, given) => total + Math.min(...name.map((own) => ofWord(given, own))), 0);
  return sum + (name.length === typed.length ? 0 : 0.5);
}

// A long name also answers to its initials, as John F. Kennedy Street does to JFK.
function wordsOfName(name) {
  const words = wordsOf(name);
  const initials = words.slice(0, 3).map(({ word }) => word[0]).join("");
  return words.length > 3 ? [...words, ...wordsOf(initials)] : words;
}

// The text as typed, and then with less and less of what an address or a corner adds to a name.
function* readings(text) {
  yield wordsOf(text);
  const street = text.split(/[,&@/]| and | at /i)[0];
  const words = wordsOf(street.replace(/^\s*\d+[a-z]?(-\d+)?\s|\s\d+[a-z]?\s*$/gi, " "));
  for (let kept = words.length; kept > 1; kept--) yield words.slice(0, kept);
  if (words.length === 1 || STREET_TYPES.has(words[1]?.common)) yield words.slice(0, 1);
}

// The best first. Equal matches keep their order, in which streets with paid parking lead.
function matches(text, places) {
  for (const typed of readings(text)) {
    const found = places
      .map((place) => ({ place, misfit: typed.length ? misfit(typed, (place.words ??= wordsOfName(place.name))) : Infinity }))
      .filter((match) => match.misfit < Infinity)
      .sort((a, b) => a.misfit - b.misfit);
    if (found.length) return found.slice(0, MOST_MATCHES).map((match) => match.place);
  }
  return [];
}

// A combo box. `choose` gets the place, or null and the text where nothing matches.
function wireSearch(places, choose) {
  const [input, list] = ["map-search", "map-matches"].map((id) => document.getElementById(id));
  let [found, active] = [[], 0];

  const offer = (offered, position = 0) => {
    [found, active] = [offered, position];
    const options = found.map((place, index) => {
      const option = element("li", [place.name, element("span", place.hint, { className: "tally" })], { id: `map-match-${index}` });
      option.setAttribute("role", "option");
      option.setAttribute("aria-selected", index === active);
      option.addEventListener("click", () => accept(place));
      return option;
    });
    list.replaceChildren(...options);
    list.hidden = !found.length;
    input.setAttribute("aria-expanded", found.length > 0);
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
  };
  const accept = (place) => {
    offer([]);
    if (place) input.value = place.name;
    // A phone's keyboard would hide the answer.
    if (matchMedia("(pointer: coarse)").matches) input.blur();
    choose(place ?? null, input.value.trim());
  };

  input.addEventListener("input", () => (input.value ? offer(matches(input.value, places)) : accept(null)));
  input.addEventListener("blur", () => offer([]));
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && found.length) offer(found, (active + step + found.length) % found.length);
    else if (step) offer(matches(input.value, places));
    else if (event.key === "Enter") accept(found[active] ?? matches(input.value, places)[0]);
    else if (event.key === "Escape" && found.length) offer([]);
    else return;
    event.preventDefault();
  });
}
