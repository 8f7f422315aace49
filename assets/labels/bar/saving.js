// Whether the labels are safe. "Saved" is said only once the server has confirmed every edit.

import {counted} from "../../shared/numbers.js"

/** A word for the bar, its explanation, and whether that is bad news. */
export function savingStatus({waiting, kept, lost, silent, unsaved, problem, answered}) {
  if (waiting && (lost || silent)) {
    const fate = kept ? "kept in this browser, to be saved once it is back" : "not saved, and the browser has no room to keep it all"
    return {word: "Not saved", bad: true, text: `The server does not answer. ${counted(waiting, "edit is", "edits are")} ${fate}.`}
  }
  if (unsaved) return {word: "Not saved", bad: true, text: `Not saved. ${problem} Your labels stay on screen, and Export can save them to a file.`}
  if (problem) return {word: "Not saved", bad: true, text: problem}
  if (lost) return {word: "Offline", text: "New edits are kept in this browser until the server is back"}
  if (waiting || !answered) return {word: "Saving…", text: "Waiting for the server to confirm"}
  return {word: "Saved", text: "The server has confirmed every edit"}
}
