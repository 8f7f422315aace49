// How a label's name and colour are shown.

import {h} from "../shared/dom.js"

export function shownName(name) {
  return name || "(no name)"
}

export function swatch(colour) {
  return h("span.swatch", {style: `background: ${colour}`})
}
