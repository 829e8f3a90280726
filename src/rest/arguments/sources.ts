import { parseCookie } from 'cookie'
import { type HttpHeaders, headerOf } from '../../base/index.js'
import { unlessMismatch } from '../../codec/index.js'
import type { TextParameter } from '../routes.js'
import type { RequestContent } from './content.js'
import { decodePercents, type Form } from './form.js'
import { type FormValue, textStyleOf } from './text-values.js'

/** The parts of a request that arguments come from. */
export interface Sources {
  /** The texts of the path's parameters. */
  readonly path: ReadonlyMap<string, string>
  /** One that is a whole segment, before it is decoded. */
  readonly rawSegment?: (name: string) => string | undefined
  readonly query: Form
  readonly headers: HttpHeaders
  readonly content?: RequestContent
}

/** What a request has for a parameter: a text for each item, or only one. */
export function textsOf(
  { source, name, field }: TextParameter,
  { path, rawSegment, query, headers }: Sources,
): readonly FormValue[] | undefined {
  // Items are parted before they are decoded, so that one can hold a comma.
  const itemsOf = (text: string | undefined, comma = /,/): string[] | undefined =>
    text === undefined ? undefined : textStyleOf(field) === 'items' ? text.split(comma) : [text]
  switch (source) {
    case 'header':
      return Object.hasOwn(headers, name.toLowerCase())
        ? itemsOf(headerOf(headers, name.toLowerCase()), /, */)
        : undefined
    case 'cookie': {
      const cookies = parseCookie(headerOf(headers, 'cookie') ?? '', { decode: (raw) => raw })
      // Not every cookie is percent-encoded.
      return itemsOf(cookies[name])?.map((raw) => unlessMismatch(() => decodePercents(raw)) ?? raw)
    }
    case 'path': {
      const segment = rawSegment?.(name)
      return segment === undefined ? itemsOf(path.get(name)) : itemsOf(segment)?.map(decodePercents)
    }
    default:
      return query.get(name)
  }
}
