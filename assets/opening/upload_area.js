// The invitation on the first screen. upload.js does the work.

import {h} from "../shared/dom.js"
import {icon} from "../shared/icons.js"

export function render({model}) {
  const onclick = () => window.dispatchEvent(new Event("lama:browse"))
  return h("button.area", {onclick},
    icon("open"),
    h("strong", {}, "Drop a recording or a folder here, or ", h("span.browse", {}, "choose a file")),
    h("span.muted", {}, model.state.formats),
    h("span.muted.small", {}, "Label files may come along. Nothing is sent to the internet."))
}
