export interface MediaType {
  /** Such as `text/xml`; '' if the header is absent or broken. */
  readonly essence: string
  readonly parameters: ReadonlyMap<string, string>
}

const NONE: MediaType = { essence: '', parameters: new Map() }

const ESSENCE = /^\s*([\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+)\s*(?:[;(]|$)/
const PARAMETER = /;\s*([^\s;=]+)[ \t]*=[ \t]*(?:"((?:[^"\\]|\\.)*)"?|([^;]*))/g

// A peer sends the same header again and again.
let last = { header: '', parsed: NONE }

/** The parameters of a header such as `Content-Type`. If one is given twice, the first is used. */
export function parseParameters(header: string): Map<string, string> {
  const parameters = new Map<string, string>()
  for (const [, name, quoted, bare] of header.matchAll(PARAMETER)) {
    // A comment in parentheses may follow a value.
    const value = quoted?.replace(/\\(.)/g, '$1') ?? (bare.split(' (')[0].trimEnd() || undefined)
    if (value !== undefined && !parameters.has(name.toLowerCase())) parameters.set(name.toLowerCase(), value)
  }
  return parameters
}

export function parseMediaType(header = ''): MediaType {
  if (header === last.header) return last.parsed
  const essence = ESSENCE.exec(header)?.[1].toLowerCase()
  if (!essence) return NONE
  last = { header, parsed: { essence, parameters: parseParameters(header) } }
  return last.parsed
}
