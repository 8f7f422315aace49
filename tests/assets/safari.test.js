import assert from "node:assert/strict"
import {readFileSync, readdirSync} from "node:fs"
import {test} from "node:test"

const ASSETS = new URL("../../assets/", import.meta.url)

function matching(suffix, pattern) {
  return readdirSync(ASSETS, {recursive: true})
    .filter((path) => path.endsWith(suffix) && pattern.test(readFileSync(new URL(path, ASSETS), "utf8")))
}

test("properties that Safari knows only with a prefix have it", () => {
  for (const name of ["user-select", "backdrop-filter"]) {
    assert.deepEqual(matching(".css", new RegExp(`(?<!-webkit-|-webkit-${name}: [^;]+; )${name}:`)), [])
  }
})

test("no script calls what Safari 16.4 lacks", () => {
  const lacking = /\.checkVisibility\(|:popover-open|requestIdleCallback|(Object|Map)\.groupBy|withResolvers|\.(union|intersection|difference)\(/
  assert.deepEqual(matching(".js", lacking), [])
})
