export interface MediaType {
  /** Such as `text/xml`; '' if the header is absent or broken. */
  readonly essence: string
  readonly parameters: ReadonlyMap<string, string>
}

const NONE: MediaType = { essence: '', parameters: new Map() }

const ESSENCE = /^\s*([\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+)\s*(?:;|$)/
const PARAMETER = /;\s*([^\s;=]+)=(?:"((?:[^"\\]|\\.)*)"?|([^;]*))/g

// A peer sends the same header again and again.
let last = { header: '', parsed: NONE }

/** If a parameter is given twice, the first is used. */
export function parseMediaType(header = ''): MediaType {
  if (header === last.header) return last.parsed
  const essence = ESSENCE.exec(header)?.[1].toLowerCase()
  if (!essence) return NONE
  const parameters = new Map<string, string>()
  for (const [, name, quoted, bare] of header.matchAll(PARAMETER)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? (bare.trimEnd() || undefined)
    if (value !== undefined && !parameters.has(name.toLowerCase())) parameters.set(name.toLowerCase(), value)
  }
  last = { header, parsed: { essence, parameters } }
  return last.parsed
}
