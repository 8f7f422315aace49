// The list of keys.

import {shortcuts} from "../shared/component.js"
import {h} from "../shared/dom.js"
import {dialog} from "../shared/panels.js"

const IS_MAC = /Mac|iPad/.test(navigator.platform)

function keyCaps(keys) {
  return keys.split(" ").map((key) => /^[a-z]/.test(key)
    ? h("span.muted", {}, key)
    : h("kbd", {}, IS_MAC ? key.replace("Ctrl", "⌘") : key))
}

export function render({model}) {
  const list = dialog("Keyboard shortcuts", h(".groups", {}, model.groups.map(([title, rows]) =>
    h("section", {}, h("h3", {}, title),
      h("dl", {}, rows.map(([keys, text]) => [h("dt", {}, keyCaps(keys)), h("dd", {}, text)]))))))
  const open = () => list.open || list.showModal()
  list.addEventListener("keydown", (event) => event.key === "?" && list.close())
  shortcuts(model, {"?": open})
  return h("div", {},
    h("button.quiet.square", {title: "Keyboard shortcuts (?)", "aria-label": "Keyboard shortcuts", onclick: open}, "?"),
    list)
}
