import { lazy, replaceInSlices } from '../base/index.js'
import { NAME_PART, NAME_START } from '../xml/index.js'
import type { ComplexType, Content, SimpleType, Type, WhiteSpace, Wildcard } from './model.js'
import { XSD_NS } from './namespaces.js'
import { compileMatcher, type Matcher } from './regex/matcher.js'

/** Built-in types whose values compare, and map to JavaScript, in one way. */
export type Family =
  | 'string'
  | 'boolean'
  | 'int'
  | 'long'
  | 'decimal'
  | 'double'
  | 'dateTime'
  | 'calendar'
  | 'duration'
  | 'base64Binary'
  | 'hexBinary'
  | 'QName'

export interface Builtin {
  readonly family: Family
  /** The shape of its text, where the family alone does not settle that. */
  readonly lexical?: () => Matcher
  readonly min?: bigint
  readonly max?: bigint
}

// JavaScript's own engine runs out of stack on a text of megabytes.
const matching = (source: string): Builtin => ({ family: 'string', lexical: lazy(() => compileMatcher(source, 'u')) })
const name = (start: string, part: string): Builtin => matching(`[${start}][${part}]*`)
const NC_NAME = name(NAME_START, NAME_PART)
const signed = (family: Family, bits: bigint): Builtin => ({
  family,
  min: -(1n << (bits - 1n)),
  max: (1n << (bits - 1n)) - 1n,
})
const unsigned = (family: Family, bits: bigint): Builtin => ({ family, min: 0n, max: (1n << bits) - 1n })

export const BUILTINS: Readonly<Record<string, Builtin>> = {
  anySimpleType: { family: 'string' },
  string: { family: 'string' },
  normalizedString: { family: 'string' },
  token: { family: 'string' },
  anyURI: { family: 'string' },
  language: matching('[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*'),
  NMTOKEN: name(`${NAME_PART}:`, `${NAME_PART}:`),
  Name: name(`${NAME_START}:`, `${NAME_PART}:`),
  NCName: NC_NAME,
  ID: NC_NAME,
  IDREF: NC_NAME,
  ENTITY: NC_NAME,
  boolean: { family: 'boolean' },
  byte: signed('int', 8n),
  short: signed('int', 16n),
  int: signed('int', 32n),
  long: signed('long', 64n),
  unsignedByte: unsigned('int', 8n),
  unsignedShort: unsigned('int', 16n),
  unsignedInt: unsigned('int', 32n),
  unsignedLong: unsigned('long', 64n),
  integer: { family: 'long' },
  nonNegativeInteger: { family: 'long', min: 0n },
  positiveInteger: { family: 'long', min: 1n },
  nonPositiveInteger: { family: 'long', max: 0n },
  negativeInteger: { family: 'long', max: -1n },
  decimal: { family: 'decimal' },
  float: { family: 'double' },
  double: { family: 'double' },
  dateTime: { family: 'dateTime' },
  date: { family: 'calendar' },
  time: { family: 'calendar' },
  gYear: { family: 'calendar' },
  gYearMonth: { family: 'calendar' },
  gMonth: { family: 'calendar' },
  gMonthDay: { family: 'calendar' },
  gDay: { family: 'calendar' },
  duration: { family: 'duration' },
  base64Binary: { family: 'base64Binary' },
  hexBinary: { family: 'hexBinary' },
  QName: { family: 'QName' },
  NOTATION: { family: 'QName' },
}

/** Names from the drafts of 1999 and 2000. */
const FORMER_NAMES = {
  timeInstant: 'dateTime',
  timeDuration: 'duration',
  uriReference: 'anyURI',
  binary: 'base64Binary',
  CDATA: 'normalizedString',
  year: 'gYear',
  month: 'gYearMonth',
  recurringDate: 'gMonthDay',
  recurringDay: 'gDay',
  'ur-type': 'anyType',
}

const ANYTHING: Wildcard = { kind: 'any', namespaces: [], except: true, process: 'lax' }
const ANY_CONTENT: Content = {
  particle: { term: ANYTHING, min: 0, max: Infinity },
  mixed: true,
  attributes: [],
  anyAttribute: ANYTHING,
}

export const ANY_TYPE: ComplexType = {
  kind: 'complex',
  name: { namespace: XSD_NS, local: 'anyType' },
  abstract: false,
  content: () => ANY_CONTENT,
}

const WHITE_SPACE: Record<string, WhiteSpace> = {
  anySimpleType: 'preserve',
  string: 'preserve',
  normalizedString: 'replace',
}

export const listTypeOf = (itemType: SimpleType): SimpleType => ({
  kind: 'simple',
  builtin: 'anySimpleType',
  itemType,
  whiteSpace: 'collapse',
  facets: {},
})

const TYPES = new Map<string, Type>([['anyType', ANY_TYPE]])
for (const local of Object.keys(BUILTINS)) {
  const whiteSpace = WHITE_SPACE[local] ?? 'collapse'
  TYPES.set(local, { kind: 'simple', name: { namespace: XSD_NS, local }, builtin: local, whiteSpace, facets: {} })
}
for (const [local, item] of Object.entries({ NMTOKENS: 'NMTOKEN', IDREFS: 'IDREF', ENTITIES: 'ENTITY' })) {
  TYPES.set(local, { ...listTypeOf(simpleBuiltin(item)), name: { namespace: XSD_NS, local }, facets: { minLength: 1 } })
}
for (const [former, local] of Object.entries(FORMER_NAMES)) TYPES.set(former, TYPES.get(local) as Type)

export const builtinType = (local: string): Type | undefined => TYPES.get(local)

export function simpleBuiltin(local: string): SimpleType {
  return TYPES.get(local) as SimpleType
}

/** Absent for a list and a union. */
export const familyOf = (type: SimpleType): Family | undefined =>
  type.itemType || type.memberTypes ? undefined : BUILTINS[type.builtin].family

export function normalizeSpace(text: string, whiteSpace: WhiteSpace): string {
  if (whiteSpace === 'preserve') return text
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) > 32) continue
    if (whiteSpace === 'replace') return replaceInSlices(text, /[\t\n\r]/g, ' ')
    const spaced = replaceInSlices(text, /[ \t\n\r]{2,}|[\t\n\r]/g, ' ', /[^ \t\n\r]/g)
    return spaced.slice(Number(spaced.startsWith(' ')), spaced.endsWith(' ') ? -1 : undefined)
  }
  return text
}
