// The tree of an operation's types, one level at a time. A place in it is named by its path and not by a number, so
// any worker can answer for it, and types may contain themselves.
import { isPlainObject, memoize, unlessContractError } from '../base/index.js'
import { ANY_KEY, type Codec, type ContentNode, type Layout, type Shape, shapeOfField } from '../codec/index.js'
import type { Part } from '../contract/index.js'
import { documentationOf, sequenceType } from '../schema/index.js'
import type { SoapOperation } from '../soap/index.js'
import { jsonFormOf, specialField, unwrapped, viewOfField, viewOfShape } from './fields.js'
import type { MemberView, Section, TypeView, ValuePath } from './protocol.js'

const DERIVED_STEP = '$type='
const MOST_BINARIES = 20

/** Parts that stand alone, as the members of one object. */
export function shapeOfParts(codec: Codec, parts: readonly Pick<Part, 'name' | 'element'>[], min = 0) {
  const type = sequenceType(parts.map(({ name, element }) => ({ term: element, key: name, min, max: 1 })))
  return { kind: 'record', type, layout: codec.layoutOf(type) } as const
}

const sectionsOf = memoize((operation: SoapOperation): Record<Section, Shape | undefined> => {
  const { codec, definition } = operation
  const output = operation.output?.()
  const faults = definition.faults().map(({ name, part }) => ({ name, element: part.element }))
  const group = (parts: Parameters<typeof shapeOfParts>[1] = []) =>
    parts.length > 0 ? shapeOfParts(codec, parts) : undefined
  return {
    input: operation.input().slot.shape,
    headers: group(operation.input().headers),
    result: output?.isEmpty ? undefined : output?.slot.shape,
    replyHeaders: group(output?.headers),
    faults: group(faults),
  }
})

const textShape = ({ text }: Layout): Shape | undefined => text && { kind: 'simple', type: text.type, scalar: text }

/** The shape that one step of a path leads to. */
function stepInto(codec: Codec, outer: Shape, step: string): Shape | undefined {
  const { shape } = unwrapped(outer)
  if (shape.kind === 'map') return shape.value.shape
  if (step.startsWith(DERIVED_STEP)) {
    const [type] = shape.type ? codec.typesLabelled(step.slice(DERIVED_STEP.length), shape.type) : []
    return type && codec.shapeOf(type)
  }
  if (shape.kind !== 'record') return step === '$value' ? shape : undefined
  const field = shape.layout.byKey.get(step)
  return field ? shapeOfField(field) : step === '$value' ? textShape(shape.layout) : undefined
}

/** `isNeeded`: the groups around the node are required, as far as the nearest choice. */
function membersOf(codec: Codec, node: ContentNode, isNeeded: boolean): MemberView[] {
  const isRequired = isNeeded && node.min > 0
  if (node.kind === 'member') return [viewOfField(codec, node.member, isRequired)]
  if (node.kind === 'any') return [specialField(ANY_KEY, 'XML', { arrays: 1, isRequired, notes: ['any elements'] })]
  if (node.kind !== 'choice' || node.children.length < 2)
    return node.children.flatMap((child) => membersOf(codec, child, isRequired))
  return [{ branches: node.children.map((child) => membersOf(codec, child, true)), isRequired, repeats: node.max > 1 }]
}

function recordMembers(codec: Codec, layout: Layout): MemberView[] {
  const text = textShape(layout)
  return [
    ...(text ? [viewOfShape(codec, '$value', text)] : []),
    ...membersOf(codec, layout.root, true),
    ...layout.attributes.map((attribute) => viewOfField(codec, attribute)),
    ...(layout.anyAttribute ? [specialField('$attributes', 'any attributes', { json: 'object' })] : []),
    ...(layout.isMixed ? [specialField('$xml', 'XML', { notes: ['text mixed with elements'] })] : []),
    ...(layout.isOrdered ? [specialField('$order', 'string', { arrays: 1, notes: ['keys in document order'] })] : []),
  ]
}

function viewOf(codec: Codec, outer: Shape): TypeView {
  const { shape } = unwrapped(outer)
  const { type } = shape
  const members =
    shape.kind === 'record'
      ? recordMembers(codec, shape.layout)
      : shape.kind === 'map'
        ? [{ ...viewOfShape(codec, '*', shape.value.shape), isRequired: false }]
        : []
  const derived = type
    ? codec.derivedFrom(type).map((one) => ({ label: codec.labelOf(one, type), documentation: documentationOf(one) }))
    : []
  return { members, derived, isAbstract: type?.kind === 'complex' && type.abstract }
}

/** What lies at a path, which starts with a section; `undefined` if nothing does. */
export function typeAt(operation: SoapOperation, [section, ...steps]: readonly string[]): TypeView | undefined {
  const { codec } = operation
  const sections = sectionsOf(operation)
  let shape = Object.hasOwn(sections, section) ? sections[section as Section] : undefined
  for (const step of steps) shape &&= stepInto(codec, shape, step)
  return shape && viewOf(codec, shape)
}

/** The first values of an operation's arguments that take bytes. */
export function binariesIn(operation: SoapOperation, args: unknown): ValuePath[] {
  const { codec } = operation
  const found: ValuePath[] = []
  const visit = (outer: Shape | undefined, json: unknown, path: ValuePath): void => {
    if (!outer || found.length >= MOST_BINARIES) return
    if (Array.isArray(json)) for (const [index, item] of json.entries()) visit(outer, item, [...path, index])
    else if (isPlainObject(json)) {
      const shape = (typeof json.$type === 'string' && stepInto(codec, outer, DERIVED_STEP + json.$type)) || outer
      for (const [key, value] of Object.entries(json)) visit(stepInto(codec, shape, key), value, [...path, key])
    } else {
      const { shape } = unwrapped(outer)
      if (jsonFormOf((shape.kind === 'record' && textShape(shape.layout)) || shape) === 'binary') found.push(path)
    }
  }
  unlessContractError(() => visit(operation.input().slot.shape, args, []))
  return found
}
