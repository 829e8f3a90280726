// Holds `validate` to libxml2, on documents and on broken copies of them.
import { execFileSync } from 'node:child_process'

const JUDGE = `
import json, sys
from lxml import etree
parser = etree.XMLParser(no_network=True, huge_tree=True)
def complaints(path, documents):
    try:
        schema = etree.XMLSchema(etree.parse(path, parser))
    except etree.Error:
        return None
    def of(document):
        try:
            schema.validate(etree.fromstring(document.encode(), parser))
        except etree.XMLSchemaValidateError:
            return None
        return [[error.line, error.message] for error in schema.error_log]
    return [of(document) for document in documents]
json.dump(complaints(*json.load(sys.stdin)), sys.stdout)`

const INSTANCE = 'xmlns:i0="http://www.w3.org/2001/XMLSchema-instance" xmlns:x0="http://www.w3.org/2001/XMLSchema"'
const TEXTS = ['x', '', '-1', '1.55', '0', '99999999999', '2024-02-30', 'two words', 'A'.repeat(301), 'TRUE', 'AAA']
/** What docs/unsupported.md lists. */
const UNCHECKED = /xs:anyURI|identity-constraint|key-sequence/
/** libxml2 passes over any character that base64 does not have, so it takes `2024-02-30` for bytes. */
const LAX_IN_LIBXML2 = /base64/

/** A tree of a document that has no comments, CDATA or processing instructions. */
function treeOf(xml) {
  const open = [{ content: [] }]
  for (const [token, end, name, attributes, closed] of xml.matchAll(
    /<\?.*?\?>|<(\/?)([^\s/>]+)([^>]*?)(\/?)>|[^<]+/g,
  )) {
    if (end) open.pop()
    else if (name) {
      const node = { name, attributes: attributes.match(/ [^\s=]+="[^"]*"/g) ?? [], content: [] }
      open.at(-1).content.push(node)
      if (!closed) open.push(node)
    } else if (open.length > 1) open.at(-1).content.push(token)
  }
  return open[0].content[0]
}

const childrenOf = (node) => node.content.filter((one) => one.name)
const descendantsOf = (node) => [node, ...childrenOf(node).flatMap(descendantsOf)]
const dataOf = (node) => node.attributes.filter((one) => !/^ xmlns|:(type|nil)=/.test(one))

/** Each element gets a line of its own. The line break stands inside the tag before it, where it is no content. */
function textOf({ name, attributes, content }) {
  const inner = content.map((one) => (one.name ? textOf(one) : one)).join('')
  return `<${name}${attributes.join('')}>${inner}</${name}\n>`
}

const mark = (node, attribute) => {
  node.attributes = [...node.attributes.filter((one) => !/:(type|nil)=/.test(one)), ` ${INSTANCE} ${attribute}`]
}

/** Each takes an element, and `pick`, which chooses from a list. */
const DAMAGES = {
  drop: (node, pick) => node.content.splice(node.content.indexOf(pick(childrenOf(node))) >>> 0, 1),
  repeat: (node, pick) => {
    const child = pick(childrenOf(node))
    if (child) node.content.splice(node.content.indexOf(child), 0, child)
  },
  move: (node, pick) => node.content.splice(pick([...node.content.keys()]), 0, ...node.content.splice(-1)),
  rename: (node) => Object.assign(node, { name: `${node.name}X` }),
  empty: (node) => Object.assign(node, { content: [] }),
  'foreign child': (node, pick) =>
    node.content.splice(pick([0, node.content.length]), 0, { name: 'z', attributes: [' xmlns="urn:z"'], content: [] }),
  // libxml2 2.9 wrongly refuses white space after a number or a date.
  'stray text': (node, pick) =>
    node.content.push(pick(node.content.some((one) => !one.name) ? ['text'] : ['text', ' '])),
  'drop attribute': (node, pick) => node.attributes.splice(node.attributes.indexOf(pick(dataOf(node))) >>> 0, 1),
  'unknown attribute': (node, pick) =>
    node.attributes.push(
      pick(
        [' zz="1"', ' href="#zz"', ' xmlns:zz="urn:z" zz:a="1"'].filter(
          (one) => !node.attributes.some((has) => has.startsWith(one.split('=')[0])),
        ),
      ),
    ),
  nil: (node, pick) =>
    mark(Object.assign(node, pick([{}, { content: [] }])), `i0:nil="${pick(['true', 'true', 'false', 'no'])}"`),
  type: (node, pick) => mark(node, `i0:type="x0:${pick(['string', 'int', 'token', 'anyType', 'none'])}"`),
}

function damageValue(node, pick) {
  const attribute = pick([undefined, ...dataOf(node)])
  if (attribute) node.attributes[node.attributes.indexOf(attribute)] = attribute.replace(/".*/s, `"${pick(TEXTS)}"`)
  else if (childrenOf(node).length === 0) node.content = [pick(TEXTS)]
}

/** The document, and seeded copies of it: some with one fault of structure, and some with several wrong values. */
export function withBrokenCopies(xml, count, seed = 1) {
  let state = seed
  const pick = (list) => {
    state = (state * 48_271) % 2_147_483_647
    return list[state % list.length]
  }
  const copies = Array.from({ length: count }, (_, index) => {
    const root = treeOf(xml)
    const nodes = descendantsOf(root)
    const damage = index % 4 === 0 ? 'values' : pick(Object.keys(DAMAGES))
    if (damage === 'values') for (let round = 0; round < 4; round++) damageValue(pick(nodes), pick)
    else
      DAMAGES[damage](
        pick(
          /^(drop|repeat|move)$/.test(damage) ? [root, ...nodes.filter((one) => childrenOf(one).length > 0)] : nodes,
        ),
        pick,
      )
    return { damage, xml: textOf(root) }
  })
  return [{ damage: 'none', xml: textOf(treeOf(xml)) }, ...copies]
}

/**
 * Both must call the same documents invalid, and name the same lines for wrong values. After a fault of structure
 * libxml2 skips the rest of the parent, so there only the verdict counts. `undefined` if libxml2 refuses the schema.
 */
export function compare(schema, file, cases) {
  const input = JSON.stringify([file, cases.map(({ xml }) => xml)])
  const verdicts = JSON.parse(execFileSync('/usr/bin/python3', ['-c', JUDGE], { input, maxBuffer: 2 ** 28 }))
  return verdicts?.flatMap((all, index) => {
    if (!all) return []
    const { damage, xml } = cases[index]
    const theirs = all.filter(([, message]) => !UNCHECKED.test(message))
    const found = schema.validate(xml)
    const ours = found.filter(
      ({ line, message }) => !LAX_IN_LIBXML2.test(message) || theirs.some(([at]) => at === line),
    )
    const linesOf = (lines) => [...new Set(damage === 'values' ? lines : lines.map(() => 0))].sort().join()
    const [ourLines, theirLines] = [ours.map(({ line }) => line), theirs.map(([line]) => line)].map(linesOf)
    const agrees = ourLines === theirLines || (damage !== 'values' && found.length > 0 && all.length > 0)
    return { damage, xml, ours, theirs, agrees, isExcused: theirs.length < all.length }
  })
}
