"use strict";
// The n-th text element of a picture is the n-th node of its parse.

const byId = (id) => document.getElementById(id);
const { sentences, rules } = JSON.parse(byId("data").textContent);
const [shown, compared] = ["shown", "compared"].map((id) => ({
  figure: byId(id),
  tree: byId(id).querySelector(".tree"),
  nodes: [],
  texts: [],
}));
const state = { sentence: 0, parse: 0, other: "", panel: shown, node: -1 };
const sentence = () => sentences[state.sentence];
const clamp = (value, count) => Math.max(0, Math.min(value, count - 1));

function element(name, text) {
  const made = document.createElement(name);
  made.textContent = text;
  return made;
}

function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

function showSentence(index) {
  Object.assign(state, { sentence: clamp(index, sentences.length), parse: 0 });
  const { words, parses, rejection } = sentence();
  byId("sentences").value = state.sentence;
  fill(byId("words"), words.flatMap((word) => [element("bdi", word), " "]));
  // The direction of isolated words is not that of their sentence, so it is found from plain text.
  const probe = element("bdi", words.join(" "));
  byId("words").dir = probe.matches(":dir(rtl)") ? "rtl" : "ltr";
  fill(byId("other"), [
    new Option("nothing", ""),
    new Option("the one before", "before"),
    ...parses.map((_, n) => new Option(`parse ${n + 1}`, n)),
  ]);
  state.other = parses.length > 1 ? "before" : "";
  byId("comparing").hidden = parses.length < 2;
  byId("rejection").textContent = rejection;
  byId("rejection").hidden = !rejection;
  showParse(0);
}

function otherIndex() {
  if (state.other === "") return -1;
  const index = state.other === "before" ? state.parse - 1 : Number(state.other);
  return index === state.parse ? -1 : index;
}

function showParse(index) {
  const { parses, count, complete } = sentence();
  state.parse = clamp(index, parses.length);
  const place = `Parse ${state.parse + 1} of ${parses.length}`;
  const all = complete ? place : `${place} shown; the sentence has ${count}`;
  byId("status").textContent = parses.length ? all : `The sentence has ${count}`;
  byId("previous").ariaDisabled = state.parse === 0;
  byId("next").ariaDisabled = state.parse >= parses.length - 1;
  byId("other").value = state.other;
  draw(shown, state.parse);
  draw(compared, otherIndex());
  if (compared.nodes.length) markDifferences();
  choose(shown, -1);
}

function draw(panel, index) {
  const parse = sentence().parses[index];
  panel.figure.hidden = !parse;
  panel.nodes = parse ? parse.nodes : [];
  panel.tree.innerHTML = parse ? parse.svg : "";
  panel.texts = Array.from(panel.tree.querySelectorAll("text"));
  const picture = panel.tree.firstElementChild;
  if (picture) { // fitting stops where the labels would be too small to read
    picture.style.minWidth = `${picture.getAttribute("width") / 2}px`;
    picture.style.minHeight = `${picture.getAttribute("height") / 2}px`;
  }
  const weight = parse?.weight ? ` · weight ${parse.weight}` : "";
  panel.figure.querySelector("figcaption").textContent = `Parse ${index + 1}${weight}`;
}

function unmatched(panel, other, key) {
  const left = new Map();
  for (const each of other.nodes.map(key)) left.set(each, (left.get(each) ?? 0) + 1);
  return panel.texts.filter((_, n) => {
    const each = key(panel.nodes[n]);
    return left.set(each, (left.get(each) ?? 0) - 1).get(each) < 0;
  });
}

function markDifferences() {
  const both = (key) => [unmatched(shown, compared, key), unmatched(compared, shown, key)];
  let differing = both(({ same }) => same);
  // Parses with the same constituents differ in the rules that build them.
  if (!differing.flat().length) differing = both(({ same, rule }) => `${same} ${rule}`);
  [shown, compared].forEach(({ figure }, side) => {
    const count = differing[side].length;
    frame(differing[side], "differs");
    const note = `${count || "no"} ${count === 1 ? "node" : "nodes"} only here`;
    figure.querySelector("figcaption").append(" · ", element("b", note));
  });
}

function frame(texts, kind) {
  const boxes = texts.map((text) => text.getBBox()); // all at once, for a single layout
  texts.forEach((text, n) => {
    const { x, y, width, height } = boxes[n];
    const box = document.createElementNS(text.namespaceURI, "rect");
    const shape = { x: x - 5, y: y - 2, width: width + 10, height: height + 4, rx: 5, class: kind };
    for (const [name, value] of Object.entries(shape)) box.setAttribute(name, value);
    text.before(box);
    text.classList.add(kind);
  });
}

function choose(panel, index) {
  Object.assign(state, { panel, node: index });
  for (const box of document.querySelectorAll("rect.chosen")) box.remove();
  for (const each of document.querySelectorAll(".chosen, .covered")) {
    each.classList.remove("chosen", "covered");
  }
  byId("details").replaceChildren();
  if (index < 0) return;

  frame([panel.texts[index]], "chosen");
  const under = new Set([index]);
  const leaves = [];
  panel.nodes.forEach(({ parent }, n) => {
    if (under.has(parent)) under.add(n);
    if (under.has(n) && panel.texts[n].classList.contains("word")) leaves.push(panel.texts[n]);
  });
  for (const leaf of leaves) leaf.classList.add("covered");
  const { spans } = panel.nodes[index];
  const words = Array.from(byId("words").children);
  for (const word of spans.flatMap((span) => words.slice(...span))) word.classList.add("covered");
  const runs = spans.map((span) => sentence().words.slice(...span).join(" "));
  const heard = runs.join(" … ") || leaves.map((leaf) => leaf.textContent).join(" ");
  describe(panel, index, heard || "(none)");
}

function describe(panel, index, words) {
  const node = panel.nodes[index];
  const [rule, clause, line] = rules[node.rule] ?? [];
  const rows = {
    Node: node.label ?? panel.texts[index].textContent,
    Words: words,
    Rule: rule,
    Line: line,
    Clause: clause,
    Here: node.instance,
  };
  for (const [name, text] of Object.entries(rows).filter(([, text]) => text)) {
    const value = element("dd", "");
    value.append(name === "Words" ? element("bdi", text) : text);
    byId("details").append(element("dt", name), value);
  }
}

function stepNode(step) {
  const panel = [shown, compared].find(({ tree }) => tree === document.activeElement) ?? state.panel;
  if (!panel.nodes.length) return;
  choose(panel, clamp(panel === state.panel ? state.node + step : 0, panel.nodes.length));
  panel.texts[state.node].scrollIntoView({ block: "nearest", inline: "nearest" });
}

function compareWith(other) {
  state.other = sentence().parses.length > 1 ? other : "";
  showParse(state.parse);
}

function setDark(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  byId("theme").ariaPressed = dark;
}

const toggleDark = () => setDark(byId("theme").ariaPressed !== "true");
const toggleFit = () => (byId("fit").ariaPressed = document.body.classList.toggle("fitted"));

const keys = {
  ArrowRight: () => showParse(state.parse + 1),
  ArrowLeft: () => showParse(state.parse - 1),
  Home: () => showParse(0),
  End: () => showParse(Infinity),
  ArrowDown: () => stepNode(1),
  ArrowUp: () => stepNode(-1),
  Escape: () => choose(shown, -1),
  c: () => compareWith(otherIndex() >= 0 ? "" : state.parse ? "before" : "1"),
  n: () => showSentence(state.sentence + 1),
  p: () => showSentence(state.sentence - 1),
  f: toggleFit,
  d: toggleDark,
};

function start() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  setDark(system.matches);
  system.onchange = () => setDark(system.matches);
  toggleFit();
  const titles = sentences.map(({ words }, n) => `${n + 1}. ${words.join(" ").slice(0, 120)}`);
  fill(byId("sentences"), titles.map((title, n) => new Option(title, n)));
  byId("sentences").hidden = sentences.length < 2;

  byId("sentences").onchange = ({ target }) => showSentence(Number(target.value));
  byId("other").onchange = ({ target }) => compareWith(target.value);
  byId("previous").onclick = keys.ArrowLeft;
  byId("next").onclick = keys.ArrowRight;
  byId("fit").onclick = toggleFit;
  byId("theme").onclick = toggleDark;
  for (const panel of [shown, compared]) {
    panel.tree.onpointermove = panel.tree.onclick = ({ target }) => {
      const index = panel.texts.indexOf(target.closest("text"));
      if (index >= 0 && (index !== state.node || panel !== state.panel)) choose(panel, index);
    };
  }
  document.onkeydown = (event) => {
    const taken = event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select");
    if (taken || !Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  };
  showSentence(0);
}

if (sentences.length) start();
else byId("status").textContent = "There are no sentences.";
