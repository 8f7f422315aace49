// The dialog of the settings that few searches need.

import {act} from "../shared/component.js"
import {h} from "../shared/dom.js"
import {dialog} from "../shared/panels.js"
import {numberField, options, setValue, typedField} from "./fields.js"

const METHODS = {
  auto: "Automatic",
  paper: "LAMA as published",
  "per-pair": "LAMA, channels per pair",
  mstamp: "mSTAMP",
  "mstamp-mdl": "mSTAMP with MDL",
  emd: "EMD*",
  "kmotifs-f": "K-Motifs, first f channels",
  "kmotifs-all": "K-Motifs, all channels",
}
const DISTANCES = {
  zed: "Shape only (z-normalised)",
  ed: "Shape and level (Euclidean)",
  cosine: "Cosine",
  cid: "Complexity-invariant (CID)",
}

export function moreDialog(model, configure) {
  const select = (name, choices) =>
    h("select", {onchange: ({target}) => configure({[name]: target.value})}, options(choices))
  const inputs = {
    method: select("method", METHODS),
    distance: select("distance", DISTANCES),
    exclusion: numberField("Exclusion", null, (exclusion) => configure({exclusion}), {placeholder: "auto", step: 0.05, min: 0}),
    top: numberField("Motifs to list", null, (top) => configure({top}), {placeholder: "auto", step: 1, min: 1}),
    scheduler: typedField({type: "text", placeholder: "this computer", spellcheck: "false"},
      ({value}) => configure({scheduler: value.trim()})),
    exact: h("input", {type: "checkbox", onchange: ({target}) => configure({exact: target.checked})}),
  }
  const row = (key, name, symbol, help) => {
    inputs[key].setAttribute("aria-label", name)
    inputs[key].setAttribute("aria-description", help)
    return h("label.option", {},
      h("span", {}, h("span.caption", {}, name, symbol && h("span.symbol", {}, symbol)), h("span.muted.small", {}, help)),
      inputs[key])
  }
  const element = dialog("More settings",
    row("method", "Method", null, "Automatic chooses length, repeats and channels from the data."),
    row("distance", "Distance", null, "What makes two stretches alike."),
    row("exclusion", "Exclusion", "α", "Occurrences start at least this share of the length apart; 1 allows no overlap."),
    row("top", "Motifs to list", null, "The most distinct motifs to look for."),
    row("exact", "Always search exactly", null, "Otherwise a long recording is searched in a reduced version first."),
    row("scheduler", "Dask scheduler", null, "The address of a cluster to search on, such as tcp://127.0.0.1:8786."),
    h(".row", {},
      h("button", {onclick: () => act(model, "reset")}, "Reset all settings"), h(".grow"),
      h("button.primary", {onclick: () => element.close()}, "Done")))
  const set = (settings) => Object.entries(inputs).forEach(([key, input]) => {
    if (input.type === "checkbox") input.checked = settings[key]
    else setValue(input, settings[key] ?? "")
  })
  return {element, set}
}
