const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");
const manifest = require("../package.json");

// These are the libraries that VS Code itself highlights with.
async function loadGrammar() {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const [{ scopeName, path: file }] = manifest.contributes.grammars;
  const text = fs.readFileSync(path.join(__dirname, "..", file), "utf8");
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(text, file),
  });
  return registry.loadGrammar(scopeName);
}

const grammar = loadGrammar();

async function innermostScopes(source) {
  const scopes = new Map();
  let state = textmate.INITIAL;
  for (const line of source.split("\n")) {
    const { tokens, ruleStack } = (await grammar).tokenizeLine(line, state);
    for (const token of tokens) {
      const text = line.slice(token.startIndex, token.endIndex).trim();
      scopes.set(text, token.scopes.at(-1).replace(/\.bluejay$/, ""));
    }
    state = ruleStack;
  }
  return scopes;
}

const CASES = {
  "let rec size (type a) (xs : list a) : int = 10": {
    rec: "keyword.other",
    size: "entity.name.function",
    list: "support.type",
    xs: "variable.other",
    10: "constant.numeric",
  },
  "let twice f x = f (f x)": { twice: "entity.name.function" },
  "let%bind end' = input in integer2": {
    "let%bind": "keyword.other",
    "end'": "variable.other",
    integer2: "variable.other",
  },
  "match t with `Leaf l -> l.top |> f end": {
    match: "keyword.control",
    "`Leaf": "entity.name.tag.constructor",
    top: "variable.other.property",
    "|>": "keyword.operator",
  },
  "sig val f : unit --> bottom end": { val: "keyword.other", "-->": "keyword.operator" },
  "(* one (* two\n*) if *) true": { if: "comment.block", true: "constant.language" },
  "# a note (*\nfalse": { "# a note (*": "comment.line.number-sign", false: "constant.language" },
  "let unit = Mu t. ``Node {: a : List t :} in": {
    unit: "variable.other",
    Mu: "keyword.other",
    "``Node": "entity.name.tag.constructor",
    "{:": "punctuation.section.braces",
    List: "support.type",
  },
  "letd f (x : forall 'a. 'a) : bool = p xor q and r s == 1": {
    letd: "keyword.other",
    "'a": "entity.name.type.variable",
    xor: "keyword.operator.word",
    and: "keyword.operator.word",
    r: "variable.other",
  },
  'let M = import "a (* #.bjy" let s : string = "x\\n\\q" ^ String.empty': {
    import: "keyword.control.contextual",
    "a (* #.bjy": "string.quoted.double",
    "\\n": "constant.character.escape",
    "\\q": "invalid.illegal.escape",
    string: "support.type",
    "^": "keyword.operator",
    String: "support.class",
  },
  "match s with '\"' :: _ as rest when x' -> '\\'' end": {
    "'\"'": "constant.character",
    "'\\''": "constant.character",
    as: "keyword.control.contextual",
    when: "keyword.control.contextual",
    "x'": "variable.other",
  },
  "(* \" *) when + as + import 1": {
    when: "variable.other",
    as: "variable.other",
    import: "variable.other",
  },
  '"never closed\ntrue': { true: "constant.language" },
};

for (const [source, expected] of Object.entries(CASES)) {
  test(JSON.stringify(source), async () => {
    const scopes = await innermostScopes(source);
    const actual = Object.keys(expected).map((text) => [text, scopes.get(text)]);
    assert.deepEqual(Object.fromEntries(actual), expected);
  });
}
