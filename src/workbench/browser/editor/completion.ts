// Completes keys and allowed values in JSON, from the type of the object that the cursor is in.
import { type Completion, type CompletionSource, snippet } from '@codemirror/autocomplete'
import { findNodeAtLocation, getLocation, type Node } from 'jsonc-parser'
import type { FieldView, MemberView, Section, TypeView, ValuePath } from '../../protocol.js'
import type { Target } from '../api.js'
import { typeAt } from '../state/contract.js'
import { entriesOf, type Range, readJson } from '../text/json.js'

const BLANKS: Record<FieldView['json'], string> = {
  string: '"#{}"',
  binary: '"#{}"',
  any: '"#{}"',
  number: '#{1:0}',
  boolean: '#{false}',
  object: '{#{}}',
}

/** `code` is a snippet, in which `#{}` is where the cursor ends. */
type Offer = Pick<Completion, 'label' | 'detail' | 'info' | 'boost'> & { code: string }

const asCode = (json: string): string => json.replace(/[{}]/g, '\\$&')
const fieldsOf = (members: MemberView[]): FieldView[] =>
  members.flatMap((member) => ('branches' in member ? member.branches.flatMap(fieldsOf) : member))

/** The steps to the type of the object at a path, through each `$type` on the way. */
function stepsTo(root: Node | undefined, path: ValuePath, isDerivedAtEnd: boolean): string[] {
  const derived = (length: number): string[] => {
    const label = findNodeAtLocation(root as Node, [...path.slice(0, length), '$type'])?.value
    return typeof label === 'string' && (isDerivedAtEnd || length < path.length) ? [`$type=${label}`] : []
  }
  return [
    ...derived(0),
    ...path.flatMap((step, at) => [...(typeof step === 'string' ? [step] : []), ...derived(at + 1)]),
  ]
}

function keyOffers({ members, derived }: TypeView, present: unknown[], hasValue: boolean): Offer[] {
  const label: Pick<FieldView, 'key' | 'type' | 'json' | 'arrays' | 'isRequired' | 'documentation'> = {
    key: '$type',
    type: 'a derived type',
    json: 'string',
    arrays: 0,
    isRequired: false,
  }
  const all = new Map([...fieldsOf(members), ...(derived.length > 0 ? [label] : [])].map((one) => [one.key, one]))
  return [...all.values()]
    .filter(({ key }) => key !== '*' && !present.includes(key))
    .map(({ key, type, json, arrays, isRequired, documentation }) => {
      const blank = '['.repeat(arrays) + BLANKS[json] + ']'.repeat(arrays)
      return {
        label: key,
        detail: `${type}${'[]'.repeat(arrays)}${isRequired ? ', required' : ''}`,
        info: documentation,
        boost: Number(isRequired),
        code: asCode(JSON.stringify(key)) + (hasValue ? '' : `: ${blank}`),
      }
    })
}

function valueOffers({ members, derived }: TypeView, key: string): Offer[] {
  const field = fieldsOf(members).find((one) => one.key === key || one.key === '*')
  const flags = field?.json === 'boolean' ? [{ value: 'true' }, { value: 'false' }] : []
  const values: NonNullable<FieldView['values']> =
    key === '$type'
      ? derived.map(({ label, documentation }) => ({ value: label, documentation }))
      : (field?.values ?? flags)
  return values.map(({ value, documentation }) => {
    const isBare = field?.json !== 'string' && /^(true|false|-?(0|[1-9]\d*)(\.\d+)?)$/.test(value)
    return { label: value, info: documentation, code: asCode(isBare ? value : JSON.stringify(value)) }
  })
}

/** The string or the word that the cursor is in. */
function tokenAt(text: string, position: number): Range & { isQuoted: boolean } {
  const start = text.lastIndexOf('\n', position - 1) + 1
  const end = text.indexOf('\n', position)
  const line = text.slice(start, end < 0 ? undefined : end)
  for (const { 0: token, index } of line.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"?|[\w$@.-]+/g)) {
    const [from, to] = [start + index, start + index + token.length]
    const isQuoted = token.startsWith('"')
    const isClosed = isQuoted && token.length > 1 && token.endsWith('"')
    if (from < position && position <= to - Number(isClosed))
      return { from, to: isQuoted && !isClosed ? position : to, isQuoted }
  }
  return { from: position, to: position, isQuoted: false }
}

/** The completion for one of an operation's JSON editors. */
export const completionFor =
  (target: Target, section: Section): CompletionSource =>
  async ({ state, pos, explicit }) => {
    const whole = String(state.doc)
    const token = tokenAt(whole, pos)
    if (token.from === token.to && !explicit) return null
    // With an empty string in the token's place, the parser sees the same whether or not its quotes are typed yet.
    const after = whole.slice(token.to)
    const text = `${whole.slice(0, token.from)}""${after}`
    const { path, isAtPropertyKey } = getLocation(text, token.from + 1)
    const keyAt = path.findLastIndex((step) => typeof step === 'string')
    if (keyAt < 0) return null
    const [holder, key] = [path.slice(0, keyAt), String(path[keyAt])]
    const { root } = readJson(text)
    const steps = stepsTo(root, holder, isAtPropertyKey || key !== '$type')
    const type = await typeAt(target, [section, ...steps]).catch(() => null)
    if (!type) return null
    const object = root && findNodeAtLocation(root, holder)
    const present = object ? entriesOf(object).map(({ step }) => step) : []
    const offers = isAtPropertyKey ? keyOffers(type, present, /^\s*:/.test(after)) : valueOffers(type, key)
    const comma = /^\s*"/.test(after) ? ',' : ''
    const tail = token.to - pos
    return {
      from: token.from + Number(token.isQuoted),
      validFor: /^[\w$@.-]*$/,
      options: offers.map(({ code, ...offer }) => ({
        ...offer,
        apply: (view, completion, from, to) =>
          snippet(code + comma + (code.includes('#{') ? '' : '#{}'))(
            view,
            completion,
            from - Number(token.isQuoted),
            to + tail,
          ),
      })),
    }
  }
