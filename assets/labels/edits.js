// The edits that several scripts make, each with its outcome foreseen.

import {motifs} from "../timeline/motifs.js"
import {line} from "./line.js"

function newId() {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("")
}

function withLane({lanes}, name) {
  return lanes.some((lane) => lane.name === name) ? lanes : [...lanes, {name, colour: "var(--lama-accent)", count: 1}]
}

const without = (places, ids) => places.filter(({id}) => !ids.includes(id))
const inOrder = (places) => places.sort((a, b) => a.start - b.start)

/** Open the name editor on a name, or on one label. */
export function askForName(detail) {
  dispatchEvent(new CustomEvent("lama:label-name", {detail}))
}

/** Add a label, or with the id of a place on offer, accept that with these bounds. */
export function addLabel({start, end, name, id = newId(), band}) {
  const {lanes, review} = line.view()
  const isNew = !lanes.some((lane) => lane.name === name) && name !== review?.name
  line.edit("add", start, end, name, id, band ?? null)
  line.foresee((view) => ({
    items: inOrder([...without(view.items, [id]), {id, start, end, name, band}]),
    proposals: without(view.proposals, [id]), lanes: withLane(view, name), active: name, selected: id,
  }))
  if (isNew) askForName(name)
}

export function foreseeLabel(id, changes) {
  line.foresee((view) => ({
    items: view.items.map((item) => item.id === id ? {...item, ...changes} : item),
    lanes: changes.name ? withLane(view, changes.name) : view.lanes, selected: id,
  }))
}

export function selectLabel({id, start, end}) {
  line.ask("select", id)
  line.foresee(() => ({selected: id}))
  // An instant is heard with what follows it.
  if (line.view().playable) line.ask("play", [[start, end > start ? end : end + 1]])
}

export function deleteLabel(id) {
  line.edit("delete", id)
  line.foresee(({items}) => ({items: without(items, [id]), selected: null}))
}

export function renameAll(name, to) {
  line.edit("rename", name, to)
  const renamed = (thing) => thing.name === name ? {...thing, name: to} : thing
  line.foresee(({items, proposals, lanes, active}) => ({
    items: items.map(renamed),
    proposals: proposals.map(renamed),
    lanes: lanes.some((lane) => lane.name === to) ? lanes.filter((lane) => lane.name !== name) : lanes.map(renamed),
    active: active === name ? to : active,
  }))
}

/** Label every listed motif. */
export function acceptScale() {
  line.ask("accept_scale")
  for (const {rank, spans} of motifs.listed) if (rank != null) line.keep("label_spans", spans)
}

/** What "judge" needs of some places. */
export function judged(places, fallback) {
  return places.map(({id, start, end, name, band}) => ({id, start, end, name: name || fallback, band: band ?? []}))
}

/** "accept", "reject" or "accept_rest", in the review under way. */
export function giveVerdict(action) {
  const {review, lost} = line.view()
  const {queue, index} = review
  const places = action === "accept_rest" ? queue.filter(({verdict}) => !verdict) : [queue[index]]
  const verdict = action === "reject" ? "rejected" : "accepted"
  line.ask(action)
  line.keep("judge", judged(places, review.name), verdict === "accepted")
  const after = queue.map((place) => places.includes(place) ? {...place, verdict} : place)
  const waiting = [...after.keys()].filter((at) => !after[at].verdict)
  const next = waiting.find((at) => at > index) ?? waiting[0]
  // The server may reorder what is left, or go on with another recording.
  line.foresee(() => ({review: next == null && lost ? null : {...review, queue: after, index: next ?? index}}))
}
