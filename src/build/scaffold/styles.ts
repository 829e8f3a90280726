import { append } from '../../base/index.js'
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
  const users = new Map<Element, SoapOperation[]>()
  for (const operation of documents) for (const element of elementsOf(operation)) append(users, element, operation)
  const sideParts = operations.flatMap((operation) => [
    ...messagesOf(operation).flatMap(({ headers }) => headers),
    ...operation.definition.faults().map(({ part }) => part),
  ])
  const typed = new Set([...sideParts.map(({ element }) => element), ...[...bare].flatMap(elementsOf)])
  for (const element of typed) {
    for (const operation of users.get(element) ?? []) {
      bare.add(operation)
      for (const other of elementsOf(operation)) typed.add(other)
    }
  }
  return bare
}

const elementsOf = (operation: SoapOperation): Element[] =>
  messagesOf(operation).flatMap(
    ({ wrapper, layout }) => wrapper?.element ?? layout.members.map(({ element }) => element),
  )
