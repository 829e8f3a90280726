import fc from 'fast-check'

const TOKENS = /<[^<>]*>|[^<>]+|[<>]/g
const TEXTS = [
  '',
  ' ',
  '0',
  '-1',
  '1e999',
  '99999999999999999999',
  'true',
  'unbounded',
  'NaN',
  '__proto__',
  'constructor',
  'a:b',
  'xsd:int',
  'xsd:anyType',
  'xsd:int[2,2]',
  'xsd:string[][1]',
  '[3]',
  '#id0',
  '#id1',
  'cid:x',
  '&#0;',
  '&x;',
  '<![CDATA[',
  '(',
  'é😀',
  '2024-02-30T25:00:00Z',
]
const ATTRIBUTES = [
  'href',
  'id',
  'xsi:nil',
  'xsi:type',
  'type',
  'ref',
  'base',
  'name',
  'minOccurs',
  'maxOccurs',
  'abstract',
  'mixed',
  'fixed',
  'default',
  'substitutionGroup',
  'xmlns',
  'parts',
]

/** Where the element that starts at `start` ends. */
function endOf(tokens, start) {
  let depth = 0
  for (let at = start; at < tokens.length; at++) {
    if (tokens[at].startsWith('</')) depth--
    else if (/^<\w/.test(tokens[at]) && !tokens[at].endsWith('/>')) depth++
    if (depth <= 0) return at + 1
  }
  return tokens.length
}

// Most keep the document well-formed, so that they reach what lies behind the reader.
const MUTATIONS = {
  drop: (tokens, at) => tokens.splice(at, endOf(tokens, at) - at),
  repeat: (tokens, at) => tokens.splice(at, 0, ...tokens.slice(at, endOf(tokens, at))),
  copy: (tokens, at, pick) => tokens.splice(tokens.indexOf(pick(tokens)), 0, ...tokens.slice(at, endOf(tokens, at))),
  empty: (tokens, at) => tokens.splice(at + 1, Math.max(0, endOf(tokens, at) - at - 2)),
  text: (tokens, at, pick) => tokens.splice(at + 1, Number(!tokens[at + 1]?.startsWith('<')), pick(TEXTS)),
  value: (tokens, at, pick, values) =>
    tokens.splice(
      at,
      1,
      tokens[at].replace(pick(tokens[at].match(/"[^"]*"/g) ?? ['""']), () => `"${pick(values)}"`),
    ),
  attribute: (tokens, at, pick, values) =>
    tokens.splice(
      at,
      1,
      tokens[at].replace(/\/?>$/, (end) => ` ${pick(ATTRIBUTES)}="${pick(values)}"${end}`),
    ),
  cut: (tokens, at, pick) => tokens.splice(at, 1, tokens[at].slice(0, pick([1, 2, 5, -1]))),
}

/** A document with up to four changes. */
export function mutationsOf(xml) {
  const values = [...TEXTS, ...new Set(xml.match(/(?<==")[^"]*/g))]
  const change = fc.tuple(
    fc.constantFrom(...Object.values(MUTATIONS)),
    fc.noBias(fc.array(fc.nat(), { minLength: 3, maxLength: 3 })),
  )
  return fc.array(change, { minLength: 1, maxLength: 4 }).map((changes) => {
    const tokens = xml.match(TOKENS)
    for (const [mutate, numbers] of changes) {
      const left = [...numbers]
      const pick = (list) => list[(left.pop() ?? 0) % list.length]
      const starts = tokens.flatMap((token, index) => (/^<\w/.test(token) ? index : []))
      if (starts.length > 0) mutate(tokens, pick(starts), pick, values)
    }
    return tokens.join('')
  })
}

const JSON_TOKENS = /"(?:[^"\\]|\\.)*"|[^\s"{}[\]:,]+|./g
const JSON_PARTS = [
  ...'null true [] {} [[]] [null] 1.0 -0 1e400 1e-400 12345678901234567890.5 , " "\\u0000" "\\ud800"'.split(' '),
  ...['$type', '$value', '$order', '$xml', '$any', ...TEXTS].flatMap((text) => [
    JSON.stringify(text),
    JSON.stringify({ [text]: text }),
  ]),
  '{"$type":"xsd:int","$value":1.0}',
  '{"$value":null}',
]

/** The JSON with a few of its tokens replaced. */
export function jsonMutationsOf(json) {
  const tokens = json.match(JSON_TOKENS)
  const change = fc.tuple(
    fc.nat(tokens.length - 1),
    fc.oneof(fc.constantFrom(...JSON_PARTS), fc.constantFrom(...tokens)),
  )
  return fc
    .array(change, { minLength: 1, maxLength: 3 })
    .map((changes) => Object.assign([...tokens], Object.fromEntries(changes)).join(''))
}
