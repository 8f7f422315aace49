// How many labels of each name each file has, and how long they last.

import {fill, h} from "../shared/dom.js"
import {dialog} from "../shared/panels.js"

const MEASURES = ["Count", "Total duration", "Median duration"]

/** `cells` are [file, name, count, total, median]. The file is null for all of them together. */
export function countsDialog(model) {
  const measure = h("select", {"aria-label": "Measure", onchange: draw},
    MEASURES.map((text, value) => h("option", {value}, text)))
  const body = h(".counts")
  function draw() {
    const {cells} = model.counts
    if (!cells?.length) return fill(body, h("p.muted", {}, cells ? "Nothing is labelled yet." : "Counting…"))
    const rows = new Map([[null, []]])
    for (const [file, , ...values] of cells) {
      if (!rows.has(file)) rows.set(file, [])
      rows.get(file).push(values[measure.value])
    }
    const names = cells.filter(([file]) => file == null).map(([, name]) => name)
    fill(body, h("table", {},
      h("thead", {}, h("tr", {}, h("th", {}, "File"), names.map((name) => h("th", {scope: "col"}, name)))),
      h("tbody", {}, [...rows].map(([file, values]) => h(file == null ? "tr.all" : "tr", {},
        h("th", {scope: "row"}, file ?? "All files"),
        values.map((value) => h(value ? "td" : "td.muted", {}, value ? value.toLocaleString("en") : "–")))))))
  }
  model.on("counts", draw)
  draw()
  return dialog("Labels by name and file",
    h(".row", {}, measure, h("span.muted.small", {}, "Export saves this table, with more measures.")), body)
}
