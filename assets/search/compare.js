// The Compare tab: a row for each method, with its scores where there are labels.

import {act, follow} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"

const SCORES = [
  ["Precision", "The share of its occurrences that match a label. The others are red on the timeline."],
  ["Recall", "The share of the labels that it found."],
  ["F1", "The harmonic mean of precision and recall."],
  ["Coverage", "F1 over time: how well its occurrences cover the labelled stretches."],
]

function introduction(model, {offer, slow}) {
  return h(".intro", {},
    h("p", {}, "See what the paper's competitors find: mSTAMP, EMD* and K-Motifs."),
    h("p.muted", {}, offer
      ? `Each is asked for the size of the motif shown, ${offer}, and gets a lane on the timeline.`
      : "They cannot choose a length themselves, so they need a motif to start from."),
    slow && h("p.muted", {}, "On this much data they take minutes or more. Searching a stretch is quicker."),
    h("button.primary", {"data-key": "start", disabled: !offer, onclick: () => act(model, "start")}, "Compare methods"))
}

function controls(model, {offer, basis, running, names, target}) {
  const button = (text, action, attributes) =>
    h("button", {"data-key": action, onclick: () => act(model, action), ...attributes}, text)
  const choose = (event) => act(model, "target", names[event.target.selectedIndex])
  return h(".side", {},
    h("p", {}, h("span.muted", {}, "Each was asked for"), h("br"), basis),
    names.length
      ? h("label", {}, h("span.muted", {}, "Scored against"), h("select", {"data-key": "target", onchange: choose},
        names.map((name) => h("option", {selected: name === target}, name))))
      : h("p.muted", {}, "Label some repeats to see scores."),
    h(".row", {},
      running
        ? button("Stop", "cancel")
        : button("Compare again", "start", {disabled: !offer, title: offer && `Ask for ${offer}`}),
      button("Clear", "clear")))
}

function methodRow(model, {title, status, k, channels, scores, shown}, place, best) {
  const name = h("button.link", {"data-key": title, disabled: Boolean(status), "aria-current": shown && "true"}, title)
  const cells = status ? h("td.muted.wide", {colspan: 2 + best.length, title: status}, status) : [
    h("td.number", {}, String(k)),
    h("td.wide.muted", {title: channels}, channels),
    (scores ?? []).map((value, column) =>
      h(value > 0 && value >= best[column] - 0.005 ? "td.number.best" : "td.number", {}, value.toFixed(2))),
  ]
  return h("tr", {"data-shown": shown, "data-ready": !status, onclick: () => act(model, "select", place)},
    h("th", {scope: "row"}, name), cells)
}

function table(model, {rows, target}) {
  const columns = target == null ? [] : SCORES
  const best = columns.map((_, column) => Math.max(...rows.map(({scores}) => scores?.[column] ?? 0)))
  return h("table", {"aria-label": "Methods"},
    h("thead", {}, h("tr", {},
      h("th", {}, "Method"), h("th.number", {}, "Repeats"), h("th.wide", {}, "Channels"),
      columns.map(([name, help]) => h("th.number.explained", {title: help}, name)))),
    h("tbody", {}, rows.map((row, place) => methodRow(model, row, place, best))))
}

export function render({model}) {
  const [side, rows] = [h(".beside"), h(".rows")]
  follow(model, (state) => {
    rows.hidden = !state.basis
    fill(side, state.basis ? controls(model, state) : introduction(model, state))
    fill(rows, state.basis && table(model, state))
  })
  return h(".compare", {}, side, rows)
}
