// The sidebar: the search alone, or for a collection, its files and the search as two pages.

import {listen} from "../shared/component.js"
import {h} from "../shared/dom.js"

export function sidebarPages(model, contents) {
  const names = Object.keys(contents)
  const pages = names.map((name) => h(".side-page", {}, contents[name]))
  const buttons = names.map((name) => h("button.tab.grow", {role: "tab", onclick: () => show(name)}, name))
  const tabs = h(".tabs", {role: "tablist", "aria-label": "Sidebar"}, buttons)
  function show(active) {
    names.forEach((name, i) => {
      buttons[i].setAttribute("aria-selected", name === active)
      pages[i].inert = name !== active
    })
  }
  listen(model, "lama:show-side", ({detail}) => show(detail))

  let offered
  /** A collection that is new here starts on its files. */
  function offerFiles(collection = null) {
    tabs.hidden = !collection
    if (collection !== offered) show(collection ? "Files" : "Search")
    offered = collection
  }
  return {element: h("aside.card.sidebar", {"aria-label": "Search"}, tabs, h(".tab-pages", {}, pages)), offerFiles}
}
