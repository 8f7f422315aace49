// Edits that the server has not confirmed. They lie in the browser's storage, where they outlive
// the server and the page. Each has an item of its own, so that two tabs never overwrite each other.

// The number is the version of what an item holds: {recording, action, args}.
const PREFIX = "lama-edit-1 "

export class Outbox {
  constructor(storage) {
    this.storage = storage
    this.page = Math.random().toString(36).slice(2)
    this.serial = 0
    this.waiting = []
  }

  /** Keep an edit until the receipt `number` has come. */
  keep(number, recording, action, args) {
    const key = `${PREFIX}${Date.now()} ${String(this.serial++).padStart(8, "0")} ${this.page}`
    let stored = true
    try {
      this.storage[key] = JSON.stringify({recording, action, args})
    } catch {
      stored = false
    }
    this.waiting.push({number, key, stored})
  }

  /** The actions with the numbers `astray` met another recording, and stay for `resume`. */
  confirm(receipt, astray = []) {
    this.waiting = this.waiting.filter(({number}) => !astray.includes(number))
    this.drop(({number}) => number <= receipt)
  }

  /** Take back the last action's edits, and give its number. */
  takeBack() {
    const last = this.waiting.at(-1)?.number
    this.drop(({number}) => number === last)
    return last
  }

  /** Give `send` what other pages left for a recording, oldest first. It returns a number. */
  resume(recording, send) {
    const left = Object.keys(this.storage).sort()
      .filter((key) => key.startsWith(PREFIX) && !this.waiting.some((edit) => edit.key === key))
      .map((key) => ({key, ...this.read(key)}))
      .filter((edit) => edit.recording === recording)
    if (!left.length) return
    const number = send(left.map(({action, args}) => [action, args]))
    this.waiting.push(...left.map(({key}) => ({number, key, stored: true})))
  }

  read(key) {
    try {
      return JSON.parse(this.storage[key])
    } catch {
      return {}
    }
  }

  drop(test) {
    for (const {key} of this.waiting.filter(test)) delete this.storage[key]
    this.waiting = this.waiting.filter((edit) => !test(edit))
  }
}
