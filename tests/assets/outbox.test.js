import assert from "node:assert/strict"
import {test} from "node:test"

import {savingStatus} from "../../assets/labels/bar/saving.js"
import {Outbox} from "../../assets/labels/outbox.js"

function resumed(storage, recording) {
  let sent = []
  const outbox = new Outbox(storage)
  outbox.resume(recording, (edits) => {
    sent = edits
    return 1
  })
  return {outbox, sent}
}

test("what was not confirmed goes to the next page of that recording, in order, until that confirms it", () => {
  const storage = {"lama-theme": "dark", "lama-edit-1 damaged": "{"}
  const first = new Outbox(storage)
  for (let number = 1; number <= 12; number++) first.keep(number, "song", "add", [number])
  first.keep(13, "other", "delete", ["x"])
  first.confirm(8)
  assert.equal(resumed(storage, "song").sent.length, 4)
  const {outbox, sent} = resumed(storage, "song")
  assert.deepEqual(sent, [9, 10, 11, 12].map((number) => ["add", [number]]))
  outbox.confirm(1)
  assert.deepEqual(resumed(storage, "song").sent, [])
  assert.deepEqual(resumed(storage, "other").sent, [["delete", ["x"]]])
})

test("an undo takes back all that the last action kept", () => {
  const storage = {}
  const outbox = new Outbox(storage)
  for (const number of [1, 2, 2]) outbox.keep(number, "song", "add", [number])
  assert.equal(outbox.takeBack(), 2)
  assert.deepEqual(resumed(storage, "song").sent, [["add", [1]]])
})

test("an edit that the storage refuses is known not to be kept", () => {
  const outbox = new Outbox(Object.freeze({}))
  outbox.keep(1, "song", "add", [])
  assert.equal(outbox.waiting[0].stored, false)
})

test("Saved is said only when nothing waits", () => {
  const word = (state) => savingStatus({waiting: 0, kept: true, answered: true, ...state}).word
  assert.equal(word({}), "Saved")
  assert.equal(word({waiting: 1}), "Saving…")
  assert.equal(word({answered: false}), "Saving…")
  assert.equal(word({waiting: 1, silent: true}), "Not saved")
  assert.equal(word({unsaved: true, problem: "The disk is full."}), "Not saved")
})

test("an edit that met another recording stays for its own", () => {
  const storage = {}
  const outbox = new Outbox(storage)
  for (const number of [1, 2]) outbox.keep(number, "song", "add", [number])
  outbox.confirm(2, [2])
  assert.deepEqual([outbox.waiting, resumed(storage, "song").sent], [[], [["add", [2]]]])
})
