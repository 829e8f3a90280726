// The config file goes through the option tables twice: all of it as written, to find mistakes, and then the part in
// use, with its variables and files read.
import { dirname } from 'node:path'
import {
  type AnyKind,
  isPlainObject,
  messageOf,
  type OptionPath,
  type OptionSource,
  suggestion,
  UNCHECKED,
} from '../base/index.js'
import type { JsonDocument } from './document.js'
import { savedKind } from './format.js'
import { envFileOf, variablesFrom } from './variables.js'

const holdsOthers = ({ rules }: AnyKind): boolean => Boolean(rules.table ?? rules.items ?? rules.entries)

/** For checking alone: a variable may stand for any single value, and no file is read. */
export function asWritten(document: JsonDocument): OptionSource {
  return {
    skipsConditions: true,
    kindFor: savedKind,
    convert: (kind, given) =>
      typeof given === 'string' && given.includes('${') && !holdsOthers(kind) ? UNCHECKED : given,
    invalid: (path, problem) => document.error(path, `this ${problem}`),
    unknown(path, known) {
      const hint = suggestion(String(path.at(-1)), known) || `; the keys here are ${known.join(', ')}`
      return document.error(path, `there is no such key${hint}`)
    },
  }
}

/** With variables replaced, paths resolved and keys read. */
export function asUsed(document: JsonDocument): OptionSource {
  const expand = variablesFrom(envFileOf(document.file))
  function at(path: OptionPath, read: () => unknown): unknown {
    try {
      return read()
    } catch (error) {
      throw document.error(path, messageOf(error))
    }
  }
  function expanded(value: unknown, path: OptionPath): unknown {
    if (Array.isArray(value)) return value.map((item, index) => expanded(item, [...path, index]))
    if (!isPlainObject(value)) return typeof value === 'string' ? at(path, () => expand(value)) : value
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, expanded(item, [...path, key])]))
  }
  return {
    ...asWritten(document),
    skipsConditions: false,
    convert(kind, given, path) {
      const { fromText, fits } = kind.rules
      if (typeof given !== 'string') return fits(given) && !holdsOthers(kind) ? expanded(given, path) : given
      const text = expanded(given, path) as string
      return fromText ? at(path, () => fromText(text, dirname(document.file))) : text
    },
    complete: ({ rules: { fromSaved } }, checked, path) =>
      fromSaved ? at(path, () => fromSaved(checked as never)) : checked,
  }
}
