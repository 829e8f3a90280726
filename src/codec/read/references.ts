import { lazy } from '../../base/index.js'
import type { ElementHandle, Mark, XmlReader } from '../../xml/index.js'
import type { Shape } from '../model/shape.js'
import { ENCODING_12_NS } from '../namespaces.js'

/** One element that references may point at, as read for one declared type. */
export interface Referent {
  /** Set as soon as the object exists, so that a cycle can close. */
  value: unknown
  /** How many values it expands to; 0 while it is being read. */
  size: number
}

const UNITS_PER_ID = 3

export const idOf = (reader: XmlReader): string | undefined =>
  reader.attribute('', 'id') ?? reader.attribute(ENCODING_12_NS, 'id')

/** The id that an element refers to. */
export const referenceOf = (reader: XmlReader): string | undefined =>
  (reader.attribute('', 'href') ?? reader.attribute(ENCODING_12_NS, 'ref'))?.replace(/^#/, '')

/** The `id` and `href` pairs of one message. The message is searched for them only when one is met. */
export class References {
  private readonly referents = new Map<Shape, Map<string, Referent>>()

  private readonly index = lazy(() => {
    const targets = new Map<string, Mark>()
    const repeated = new Set<string>()
    const used = new Set<string>()
    for (const scan = this.root?.open(); scan && scan.depth > 0; ) {
      if (!scan.nextChild() || scan.attributes.length === 0) continue
      const id = idOf(scan)
      if (id !== undefined) scan.budget.spend(UNITS_PER_ID)
      if (id !== undefined && targets.has(id)) repeated.add(id)
      else if (id !== undefined) targets.set(id, scan.mark())
      const reference = referenceOf(scan)
      if (reference === undefined) continue
      scan.budget.spend(1)
      used.add(reference)
    }
    return { targets, repeated, used }
  })

  private readonly mayHaveAny = lazy(() => /ref\s*=/.test(this.root?.open().source ?? ''))

  constructor(private readonly root?: ElementHandle) {}

  isReferredTo(id: string): boolean {
    return this.mayHaveAny() && this.index().used.has(id) && !this.isRepeated(id)
  }

  isRepeated(id: string): boolean {
    return this.index().repeated.has(id)
  }

  targetOf(id: string): Mark | undefined {
    return this.index().targets.get(id)
  }

  referent(id: string, shape: Shape): Referent | undefined {
    return this.referents.get(shape)?.get(id)
  }

  addReferent(id: string, shape: Shape): Referent {
    const referent = { value: undefined, size: 0 }
    this.referents.set(shape, (this.referents.get(shape) ?? new Map()).set(id, referent))
    return referent
  }
}
