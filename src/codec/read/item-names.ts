import { isBlank, type XmlReader } from '../../xml/index.js'
import type { Member } from '../model/layout.js'
import type { Slot } from '../model/slot.js'
import { isEncodingNamespace, XOP_NS } from '../namespaces.js'
import { wrongNamespace } from './content.js'
import { cannotStream, type Reading } from './reading.js'

/** Whether an element can be an item at all, by whether it holds text or elements. A new `traceId` is no struct. */
function mayBeItem(reader: XmlReader, { shape }: Slot): boolean {
  const content = reader.fork(reader.mark())
  const hasChildren = content.nextChildSoFar()
  if (typeof hasChildren !== 'boolean' || shape.kind === 'any') return true
  const takesText = shape.kind === 'simple' || (shape.kind === 'record' && shape.layout.text !== undefined)
  return hasChildren ? !takesText || content.namespace === XOP_NS : takesText || isBlank(content.text)
}

/** Decides which children of an `ArrayOf…` are its items although they do not have the declared name. */
export class ItemNames {
  /** Whether the list has items of the declared name; then a child of another name is something else. */
  private hasOwnName?: boolean

  constructor(
    private readonly reading: Reading,
    private readonly item: Member,
    /** The name of the list's own element. */
    private readonly listName?: string,
  ) {}

  /** `hasItems` says whether any came before this child. */
  takes(reader: XmlReader, hasItems: boolean): boolean {
    const { reading, item } = this
    const { local, namespace } = reader
    if (reading.options.strict) return false
    if (local === item.local) {
      if (reading.isFirst('wrong-namespace', item))
        reading.warn('wrong-namespace', wrongNamespace(item.namespace, namespace).within(item.key))
      return true
    }
    // Axis names items after their parent, and PHP after their type or the encoding's Struct.
    const isUsual =
      [this.listName, 'item', item.element.type().name?.local].includes(local) || isEncodingNamespace(namespace)
    if (!isUsual) {
      if (reading.options.side === 'server' || !mayBeItem(reader, item)) return false
      this.hasOwnName ??= hasItems || reader.isFollowedBy(item.local)
      if (this.hasOwnName) return false
    }
    reading.warnings.add('wrong-name', `the items are not named ${item.local}, as the contract has them`)
    return true
  }

  /** For an item of the declared name. Only a stream can meet one after it has taken others for the items. */
  noteOwnName(): void {
    if (this.hasOwnName === false) throw cannotStream('holds its items under two names', this.reading.options)
  }
}
