// A symbol, so that parsed JSON cannot pass for raw XML; a shared one, so that two copies of this module agree.
const RAW = Symbol.for('castile.raw')

/** XML that is sent as it is, in place of an element's content. */
export class RawXml {
  /** Keeps a plain `{ xml }` from compiling in its place. */
  declare private readonly brand: never

  constructor(readonly xml: string) {
    Object.defineProperty(this, RAW, { value: true })
  }
}

/**
 * Marks XML to be sent as an element's content with no check against the schema. It must be well-formed.
 *
 * @example
 * await ws.submit({ payload: raw('<order xmlns="urn:shop" id="7"/>') })
 */
export function raw(xml: string): RawXml {
  if (typeof xml !== 'string') throw new TypeError('raw takes XML as a string')
  return new RawXml(xml)
}

export const isRaw = (value: object): value is RawXml => value.constructor !== Object && RAW in value
