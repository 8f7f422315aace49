// The frame of the page. Its children are mounted once and then only shown or hidden, so that
// changing screen or tab lays out nothing anew.

import {storage} from "../shared/browser.js"
import {act, follow, listen, shortcuts} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {icon, iconButton} from "../shared/icons.js"
import {clamp} from "../shared/numbers.js"
import {dialog} from "../shared/panels.js"
import {lostBanner} from "./reconnect.js"
import {sidebarPages} from "./sidebar.js"

const THEME_KEY = "lama-theme"
const DIVIDER_STEPS = {ArrowUp: 40, ArrowDown: -40}
const TOAST_SECONDS = {info: 6, success: 4, warning: 12}

function tabbed(model, names, panels) {
  const pages = panels.map((panel, i) => h(".tab-page", {role: "tabpanel", "aria-label": names[i]}, panel))
  const tabs = names.map((name, i) => h("button.tab", {role: "tab", onclick: () => show(i)}, name))
  function show(active) {
    tabs.forEach((tab, i) => {
      tab.setAttribute("aria-selected", i === active)
      tab.tabIndex = i === active ? 0 : -1
      pages[i].inert = i !== active
    })
    dispatchEvent(new CustomEvent("lama:tab", {detail: names[active]}))
  }
  listen(model, "lama:show-tab", ({detail}) => names.includes(detail) && show(names.indexOf(detail)))
  const onkeydown = (event) => {
    const step = {ArrowLeft: -1, ArrowRight: 1}[event.key]
    if (!step) return
    const next = (tabs.indexOf(event.target) + step + tabs.length) % tabs.length
    show(next)
    tabs[next].focus()
    event.stopPropagation()
  }
  show(0)
  return h("section.card.details", {"aria-label": "Details"},
    h(".tabs", {role: "tablist", onkeydown}, tabs), h(".tab-pages", {}, pages))
}

/** The bar between the timeline and the tabs, which shares the height between them. */
function divider() {
  const set = (height) => {
    const work = element.parentNode
    const pixels = clamp(height, 32, work.clientHeight - 300)
    work.style.setProperty("--details", `${pixels}px`)
    element.setAttribute("aria-valuenow", Math.round(100 * pixels / work.clientHeight))
  }
  const height = () => element.nextElementSibling.offsetHeight
  const element = h(".divider", {
    role: "separator", tabindex: 0, "aria-label": "Height of the tabs", "aria-valuenow": 29,
    title: "Drag to give the timeline or the tabs more room",
    onpointerdown: (down) => {
      const before = height()
      drag(down, {move: (event) => set(before + down.clientY - event.clientY)})
    },
    onkeydown: ({key}) => key in DIVIDER_STEPS && set(height() + DIVIDER_STEPS[key]),
  })
  return element
}

function toaster(model) {
  const element = h(".toasts", {popover: "manual"})
  const show = () => {
    const {text, level} = model.notice
    if (!text) return
    for (const old of [...element.children]) if (old.textContent === text) old.remove()
    const toast = h(`.toast.${level}`, {role: level === "error" ? "alert" : "status"},
      h("span.grow", {}, text), iconButton("close", "Dismiss", () => toast.remove()))
    element.append(toast)
    if (element.children.length > 3) element.firstChild.remove()
    // Shown anew each time, to lie above any open dialog.
    if (element.isConnected) [false, true].forEach((open) => element.togglePopover(open))
    if (level in TOAST_SECONDS) setTimeout(() => toast.remove(), TOAST_SECONDS[level] * 1000)
  }
  model.on("notice", show)
  model.on("after_render", show)
  return {element, clearErrors: () => element.querySelectorAll(".error").forEach((e) => e.remove())}
}

function themeSwitch(model) {
  const kept = storage()
  const system = matchMedia("(prefers-color-scheme: dark)")
  const wanted = () => (kept[THEME_KEY] ?? (system.matches ? "dark" : "")) === "dark"
  const apply = (dark) => {
    const root = document.documentElement.style
    for (const [name, value] of Object.entries(model.themes[dark ? "dark" : "light"])) {
      root.setProperty(name, value)
    }
    root.colorScheme = dark ? "dark" : "light"
    act(model, "dark", dark)
  }
  system.addEventListener("change", () => apply(wanted()))
  apply(wanted())
  return iconButton("theme", "Switch between light and dark", () => {
    kept[THEME_KEY] = wanted() ? "light" : "dark"
    apply(wanted())
  })
}

/** Bokeh makes each canvas a stop for the Tab key, though the controls around it do all the work. */
function skipCanvases(root) {
  for (const element of root.querySelectorAll("*")) {
    if (element.matches(".bk-events")) element.tabIndex = -1
    if (element.shadowRoot) skipCanvases(element.shadowRoot)
  }
}

/** Bokeh rewrites unchanged style sheets at every paint, and the browser then restyles the page. */
function skipUnchangedStyles(view) {
  const sheets = Object.getPrototypeOf(view.style ?? {})
  const {replace} = sheets
  if (!replace) return
  sheets.replace = function (css, styles) {
    if (styles != null || css !== this.css) replace.call(this, css, styles)
  }
}

/** Keep what is open in the address, so that a reload comes back to it. */
function bookmark(opened) {
  const url = new URL(location.href)
  for (const [name, key] of Object.entries(opened)) {
    if (key) url.searchParams.set(name, key)
    else url.searchParams.delete(name)
  }
  history.replaceState(null, "", url)
}

export function render({model, view}) {
  skipUnchangedStyles(view)
  const child = (name) => model.get_child(name)
  const name = h("h1.cut")
  const facts = h("span.facts.muted.cut")
  const reading = dialog("How the file was read", h(".reading", {}, child("reading")))
  const readingButton = h("button.quiet", {
    title: "What was understood of this file, and how to change it", onclick: () => reading.showModal(),
  })
  const start = h("main.start", {}, child("start"))
  const side = h("section.card.side", {"aria-label": "Motion"}, child("side"))
  const sidebar = sidebarPages(model, {Files: child("file_list"), Search: child("sidebar")})
  const work = h("main.work", {},
    sidebar.element,
    h(".top", {}, h("section.card.timeline", {"aria-label": "Timeline"}, child("timeline")), side),
    divider(), tabbed(model, model.tab_names, child("tabs")))
  const toasts = toaster(model)

  let choosing = false
  const choose = (value) => {
    choosing = value
    if (value) act(model, "browse")
    draw(model.state)
  }
  const browse = h("button.quiet", {onclick: () => choose(!choosing)})
  const stepper = h(".row", {}, child("stepper"))
  const tools = h(".row", {}, child("tools"))

  let opened = null
  let asked = 0
  function draw(state) {
    if (state.opened !== opened) {
      opened = state.opened
      choosing = false
      toasts.clearErrors()
    }
    if (state.asks && state.asks !== asked && reading.isConnected) {
      asked = state.asks
      if (!reading.open) reading.showModal()
    }
    const starting = choosing || !state.name
    start.hidden = !starting
    work.inert = starting
    sidebar.offerFiles(state.collection)
    stepper.hidden = starting
    side.hidden = !state.motion
    tools.hidden = starting
    browse.hidden = !state.name
    readingButton.hidden = starting || !state.readable
    readingButton.textContent = state.audio ? "Features…" : "How it was read…"
    fill(browse, choosing ? [icon("left"), "Back"] : h("span", {}, "Recent", h("span.if-wide", {}, " and samples")))
    name.textContent = name.title = state.name
    facts.textContent = state.facts
    document.title = state.name ? `${state.name} · LAMA Explorer` : "LAMA Explorer"
    if (state.key != null) bookmark({recording: state.key, collection: state.collection})
  }
  follow(model, draw)
  // A dialog cannot open before it is on the page.
  new ResizeObserver(() => draw(model.state)).observe(work)
  shortcuts(model, {Escape: () => choosing && choose(false)})
  listen(model, "keydown", ({key}) => key === "Tab" && skipCanvases(work))

  const lost = lostBanner(model)

  // For failure.js.
  document.documentElement.dataset.built = ""
  return h(".shell", {},
    h("header.bar", {},
      h("span.brand", {}, h("img", {src: model.logo, alt: ""}), "LAMA Explorer"),
      stepper, name, facts, h(".grow"), readingButton, browse, h(".row", {}, child("opener")), tools,
      themeSwitch(model)),
    lost, h(".screens", {}, work, start),
    reading, toasts.element)
}
