// How a file was read. An empty field leaves the choice to the reader.

import {act, follow} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"

function optionField(field, doubtful, set) {
  const common = {"data-key": field.name, onchange: (event) => set(field.name, event.target.value.trim())}
  const control = field.choices.length
    ? h("select", common,
      h("optgroup", {label: "Automatic"}, h("option", {value: ""}, field.found || "auto")),
      h("optgroup", {label: "Set to"}, field.choices.map(([value, text]) => h("option", {value}, text))))
    : h("input", {...common, type: "text", spellcheck: "false", autocomplete: "off", list: field.hints.length ? `hints-${field.name}` : null,
      placeholder: field.found || (field.example ? `e.g. ${field.example}` : "auto")})
  control.value = field.value
  control.setAttribute("aria-label", field.label)
  control.classList.toggle("given", field.value !== "")
  return h(doubtful ? "label.field.doubtful" : "label.field", {title: field.help},
    h("span.muted.small.cut", {}, field.label), control,
    field.hints.length > 0 && h("datalist", {id: `hints-${field.name}`}, field.hints.map((value) => h("option", {value}))))
}

function presetButtons(presets, given, read) {
  const {track, ...rest} = given
  const same = (options) => JSON.stringify(Object.entries(options).sort()) === JSON.stringify(Object.entries(rest).sort())
  return h(".presets", {role: "group", "aria-label": "Listen for"},
    presets.map(({name, help, options}) =>
      h("button", {"data-key": name, "aria-pressed": String(same(options)), onclick: () => read({...options, track})},
        h("strong", {}, name), h("span.muted.small", {}, help))))
}

function firstRows({head, rows, more}) {
  return h(".rows", {tabindex: 0, role: "region", "aria-label": "The first frames"},
    h("table", {},
      h("thead", {}, h("tr", {}, head.map((name) => h("th", {}, name)), more > 0 && h("th.muted", {}, `${more} more`))),
      h("tbody", {}, rows.map((row) => h("tr", {}, row.map((cell) => h("td", {}, cell || "–")))))))
}

function columnBoxes(columns, set) {
  const boxes = columns.map(({name, option, used}) =>
    h("input", {type: "checkbox", checked: used, "data-key": `column ${name}`, onchange: () => change(option)}))
  // "keep" lists the ticked ones among those left out, and "drop" the unticked among the rest.
  const change = (option) => set(option, columns
    .filter((column, index) => column.option === option && boxes[index].checked === (option === "keep"))
    .map(({name}) => name))
  return h(".columns", {}, columns.map(({name}, index) => h("label.row", {title: name}, boxes[index], h("span.cut", {}, name))))
}

export function render({model}) {
  const element = h(".preview")
  const status = h("span.muted.grow", {role: "status"})
  const unfolded = new Set()
  let given = {}

  const read = (options) => {
    given = Object.fromEntries(Object.entries(options).filter(([, value]) => value?.length))
    status.textContent = "Reading again…"
    act(model, "read", given)
  }
  const set = (name, value) => read({...given, [name]: value})
  const fold = (key, summary, content, open = unfolded.has(key)) =>
    h("details", {open, ontoggle: (event) => (event.target.open ? unfolded.add(key) : unfolded.delete(key))},
      h("summary", {"data-key": key}, summary), content)

  follow(model, ({fields, error, facts, table, lines, presets, doubts = [], notes = [], columns = [], ...state}) => {
    if (!fields) return fill(element)
    given = state.given
    status.textContent = "Grey values are automatic. Changes apply at once."
    // Reading takes a while, and the user may be typing in the next field by now.
    const focused = element.getRootNode().activeElement
    const typed = focused?.matches?.("input[type=text]") ? [focused.dataset.key, focused.value] : null
    const doubted = (field) => doubts.some(({option}) => option === field.name)
    const used = columns.filter((column) => column.used).length
    fill(element,
      error && h("p.message.refused", {role: "alert"}, error),
      facts && h("dl.facts", {}, facts.map(([name, value]) => h("div", {}, h("dt.muted.small", {}, name), h("dd", {}, value)))),
      doubts.map(({option, text, remedies}) => h(".message.doubt", {}, h("p.grow", {}, text),
        remedies.map(([value, caption]) => h("button", {"data-key": option, onclick: () => set(option, value)}, caption)))),
      presets.length > 0 && presetButtons(presets, given, read),
      table && firstRows(table),
      notes.length > 0 && h("ul.notes", {}, notes.map((note) => h("li", {}, note))),
      h(".fields", {}, fields.map((field) => optionField(field, doubted(field), set))),
      columns.length > 1 && fold("columns", `Columns of numbers: ${used} of ${columns.length} in use`, columnBoxes(columns, set)),
      lines.length > 0 && fold("lines", "The file’s first lines",
        h("ol.lines", {tabindex: 0}, lines.map((line) => h("li", {}, line))), facts ? undefined : true),
      h("footer.row", {}, status,
        h("button", {"data-key": "reset", disabled: !Object.keys(given).length, onclick: () => read({})}, "Undo my changes")))
    const field = element.getRootNode().activeElement
    if (typed && field?.matches("input[type=text]") && field.value !== typed[1]) {
      field.value = typed[1]
      field.addEventListener("blur", () => field.isConnected && (given[typed[0]] ?? "") !== field.value.trim() && set(typed[0], field.value.trim()))
    }
  })

  // Once the dialog is closed, a refused file gives way to the open recording again.
  let wasShown = false
  const watcher = new ResizeObserver(() => {
    const shown = element.offsetWidth > 0
    if (wasShown && !shown && model.state.error) act(model, "dismiss")
    wasShown = shown
  })
  watcher.observe(element)
  model.on("remove", () => watcher.disconnect())
  return element
}
