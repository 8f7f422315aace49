import js from "@eslint/js"
import globals from "globals"

export default [
  {ignores: [".venv*/", "build/", "dist/"]},
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", {null: "ignore"}],
      "no-unused-vars": ["error", {ignoreRestSiblings: true}],
      "no-var": "error",
      "prefer-const": ["error", {destructuring: "all"}],
      // Users' names must stay text.
      "no-restricted-properties": ["error", {property: "innerHTML"}, {property: "insertAdjacentHTML"}],
      // With the browser's globals declared, a missing import or argument of these names would pass.
      "no-restricted-globals": ["error", "close", "event", "length", "name", "open", "origin", "status", "stop", "top"],
    },
  },
  {files: ["assets/**", "tests/browser/**"], languageOptions: {globals: globals.browser}},
  {files: ["tests/browser/**"], languageOptions: {globals: {listener: "readonly"}}},
  {files: ["tests/assets/**"], languageOptions: {globals: globals.node}},
]
