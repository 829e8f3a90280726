// Finds the streams in the values of one call, so that all are closed at its end: also those that the writer never
// reached. The search follows the schema, because a result may be an ORM's entity, whose other keys lead to the
// sockets of its database.
import { type Fields, isBytes, isPlainObject, unlessContractError } from '../../base/index.js'
import type { Layout, Member } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import { catchErrorsOf, closeStream, isStream, type UserStream } from './user-stream.js'

type Visit = (value: unknown, slot?: Slot) => void

const derivedMembers = new WeakMap<Layout, readonly Member[]>()

/** Unless it names one, a value may be of any type that derives from the declared one. Finding those reads the whole contract. */
function membersOf({ codec }: Slot, layout: Layout, value: Fields): readonly Member[] {
  if (value.$type === undefined && isPlainObject(value) && !layout.type.abstract) return layout.members
  const label = value.$type
  const [named, rival] =
    (typeof label === 'string' && unlessContractError(() => codec.typesLabelled(label, layout.type))) || []
  if (named?.kind === 'complex' && !rival) return codec.layoutOf(named).members
  const members =
    derivedMembers.get(layout) ??
    [layout.type, ...codec.schemas.derivedTypes(layout.type)].flatMap((type) =>
      type.kind === 'complex' ? codec.layoutOf(type).members : [],
    )
  derivedMembers.set(layout, members)
  return members
}

function visitChildren(value: object, slot: Slot | undefined, takesAnyKey: boolean, visit: Visit): void {
  const shape = slot?.shape
  const fields = value as Fields
  if (Array.isArray(value)) {
    const item = shape && ('item' in shape ? shape.item : shape.kind === 'record' && shape.layout.listItem)
    for (const one of value) visit(one, item && !Array.isArray(one) ? item : slot)
    return
  }
  visit(fields.$value, slot)
  if (slot && shape?.kind === 'record') {
    for (const member of membersOf(slot, shape.layout, fields)) {
      const child = fields[member.key]
      if (member.max > 1 && Array.isArray(child)) for (const one of child) visit(one, member)
      else visit(child, member)
    }
  } else if (shape?.kind === 'map') for (const one of Object.values(fields)) visit(one, shape.value)
  const isUntyped = !shape || shape.kind === 'any'
  if ((isUntyped || takesAnyKey) && isPlainObject(value)) for (const one of Object.values(fields)) visit(one)
}

/** The streams that Castile has been handed for one call. */
export class HeldStreams {
  private readonly streams = new Set<UserStream>()
  private isClosed = false

  /** With `takesAnyKey`, a stream under a key that the schema lacks counts too, as in a misspelt argument. */
  constructor(private readonly takesAnyKey = false) {}

  get isEmpty(): boolean {
    return this.streams.size === 0
  }

  /** From now on, an error of a stream in `value` cannot end the process. Without `slot`, only plain data is searched. */
  add(value: unknown, slot?: Slot): this {
    const pending: [object, Slot | undefined][] = []
    const seen = new Set<object>()
    const visit: Visit = (child, childSlot) => {
      if (typeof child !== 'object' || child === null || isBytes(child) || seen.has(child)) return
      seen.add(child)
      pending.push([child, childSlot])
    }
    visit(value, slot)
    for (const [next, nextSlot] of pending) {
      try {
        if (isStream(next)) this.hold(next)
        else visitChildren(next, nextSlot, this.takesAnyKey, visit)
      } catch {
        // A getter that throws, or a broken type, is the writer's to report.
      }
    }
    return this
  }

  /** A stream that is added later is closed at once. */
  close(): void {
    this.isClosed = true
    for (const stream of this.streams) closeStream(stream)
  }

  private hold(stream: UserStream): void {
    catchErrorsOf(stream)
    this.streams.add(stream)
    if (this.isClosed) closeStream(stream)
  }
}
