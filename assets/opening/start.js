// The first screen: the drop area, the samples and the recent recordings.

import {act, follow} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {icon, iconButton} from "../shared/icons.js"

export function render({model}) {
  const progress = h(".opening", {role: "status"})
  const samples = h(".samples")
  const recent = h("ul.recent")
  const recentSection = h("section", {}, h("h3", {}, "Recent"), recent)

  follow(model, (state) => {
    const {opening} = state
    fill(progress, opening && [
      h("span.cut", {}, opening.title),
      h("progress.grow", {value: opening.fraction, "aria-label": opening.title}),
      h("button", {"data-key": "cancel", onclick: () => act(model, "cancel")}, "Cancel"),
    ])
    fill(samples, state.samples.map((sample) =>
      h("button.sample", {"data-key": sample.key, onclick: () => act(model, "sample", sample.key)},
        h("span.row", {}, icon(sample.icon), h("strong", {}, sample.title)),
        h("span.muted", {}, sample.description))))
    recentSection.hidden = !state.recent.length
    fill(recent, state.recent.map(({key, name, detail, several}) => h("li.row", {},
      h("button.quiet.grow", {"data-key": key, onclick: () => act(model, "recent", key, several)},
        several && icon("open"),
        h("span.cut.grow", {}, name), h("span.muted.small", {}, detail)),
      iconButton("close", `Take ${name} off this list`, () => act(model, "forget", key, several)))))
  })

  return h(".welcome", {},
    h("h2", {}, "What repeats in your recording?"),
    h("p.lead.muted", {},
      "Find the patterns that return and the channels that carry them. Then play and label them."),
    h(".drop", {}, model.get_child("drop")),
    h("p.folder.muted.small", {}, "To label many recordings from a few examples, ",
      h("button.link", {onclick: () => dispatchEvent(new Event("lama:browse-folder"))}, "open a folder"), "."),
    progress,
    h("section", {}, h("h3", {}, "Or try a sample"), samples),
    recentSection)
}
