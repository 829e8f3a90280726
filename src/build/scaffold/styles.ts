import type { Element } from '../../schema/index.js'
import type { BodyCodec, SoapOperation } from '../../soap/index.js'
import { obstacleIn } from './records.js'

/** A request with more children reads better as one object. */
const MOST_PARAMETERS = 10

const messagesOf = ({ input, output }: SoapOperation): BodyCodec[] => (output ? [input(), output()] : [input()])

/** Whether a message's wrapper holds nothing but a list of values. */
function unwraps({ wrapper, layout, slot }: BodyCodec): boolean {
  const { type, text } = layout
  if (!wrapper || text || layout.anyAttribute || type.abstract || obstacleIn(layout)) return false
  return slot.codec.derivedFrom(type).length === 0 && [...layout.byKey.keys()].every((key) => !key.startsWith('{'))
}

function readsBetterBare(operation: SoapOperation): boolean {
  const { wrapper, layout } = operation.input()
  return layout.byKey.size > MOST_PARAMETERS || (layout.type.name !== undefined && wrapper?.local !== operation.name)
}

/** The operations of the document style whose methods take and give whole elements. */
export function bareOperations(operations: readonly SoapOperation[], fixesWire: boolean): Set<SoapOperation> {
  const documents = operations.filter(({ definition }) => definition.style === 'document')
  const bare = new Set(documents.filter((one) => !messagesOf(one).every(unwraps) || readsBetterBare(one)))
  if (!fixesWire) return bare
  // An element has one declaration, so it cannot be a wrapper here and have a named type there.
  const typed = new Set<Element>()
  const elementsOf = (operation: SoapOperation): Element[] =>
    messagesOf(operation).flatMap(
      ({ wrapper, layout }) => wrapper?.element ?? layout.members.map(({ element }) => element),
    )
  for (const operation of operations) {
    const faults = operation.definition.faults().map(({ part }) => part)
    for (const { element } of [...messagesOf(operation).flatMap(({ headers }) => headers), ...faults])
      typed.add(element)
  }
  for (const other of documents) if (elementsOf(other).some((one) => typed.has(one))) bare.add(other)
  for (const operation of bare) {
    for (const element of elementsOf(operation)) typed.add(element)
    for (const other of documents)
      if (!bare.has(other) && elementsOf(other).some((one) => typed.has(one))) bare.add(other)
  }
  return bare
}
