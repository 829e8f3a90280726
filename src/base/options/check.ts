import { type Fields, setOwn } from '../objects.js'
import { type Path, pathText } from '../path.js'
import { suggestion } from '../suggest.js'
import { type AnyKind, group, type OptionTable } from './kinds.js'

export type OptionPath = Path

/** What `convert` gives for a value that cannot be known yet. */
export const UNCHECKED = Symbol('unchecked')

/** Where options come from. Code and the config file differ in how they hold a value, and in how they name its place. */
export interface OptionSource {
  /** `null` takes an option away. */
  readonly takesNull?: boolean
  /** Only names and outer forms are checked. */
  readonly skipsConditions?: boolean
  /** The kind that this source has for an option; `undefined` if it cannot hold the option. */
  kindFor?(kind: AnyKind): AnyKind | undefined
  /** Runs before a value is checked, and after. */
  convert?(kind: AnyKind, given: unknown, path: OptionPath): unknown
  complete?(kind: AnyKind, checked: unknown, path: OptionPath): unknown
  /** `problem` starts with its verb. It never quotes a value, which may be a secret. */
  invalid(path: OptionPath, problem: string): Error
  unknown(path: OptionPath, known: string[]): Error
}

const CODE: OptionSource = {
  invalid: (path, problem) => new TypeError(`${pathText(path) || 'The options'} ${problem}`),
  unknown: (path, known) => new TypeError(`Unknown option ${pathText(path)}${suggestion(String(path.at(-1)), known)}`),
}
const CHANGES: OptionSource = { ...CODE, takesNull: true }

/** The kinds that a source can give a value in; none if it cannot give the option. */
export function alternativesIn(source: Pick<OptionSource, 'kindFor'>, declared: AnyKind): AnyKind[] {
  const kind = source.kindFor ? source.kindFor(declared) : declared
  return kind?.rules.alternatives?.flatMap((one) => alternativesIn(source, one)) ?? (kind ? [kind] : [])
}

const wantedOf = (kinds: AnyKind[]): string => [...new Set(kinds.map(({ rules }) => rules.wanted))].join(' or ')

/** Checks a value against its kind, and gives it as the source reads it. */
export function readOption(declared: AnyKind, given: unknown, path: OptionPath, source = CODE): unknown {
  const kinds = alternativesIn(source, declared)
  for (const kind of kinds) {
    const value = source.convert ? source.convert(kind, given, path) : given
    if (value === UNCHECKED) return given
    if (!kind.rules.fits(value)) continue
    const read = readParts(kind, value, path, source)
    const problem = !source.skipsConditions && kind.rules.problem?.(read as never)
    if (problem) throw source.invalid(path, problem)
    return source.complete ? source.complete(kind, read, path) : read
  }
  throw source.invalid(path, `must be ${wantedOf(kinds)}`)
}

function readParts(
  { rules: { table, items, entries } }: AnyKind,
  value: unknown,
  path: OptionPath,
  source: OptionSource,
): unknown {
  if (items) return (value as unknown[]).map((item, index) => readOption(items, item, [...path, index], source))
  if (!table && !entries) return value
  const [given, read] = [value as Fields, {}]
  const known = Object.keys(table ?? given).filter((name) => !table || alternativesIn(source, table[name]).length > 0)
  // A misspelt key comes first, since it is also the reason why the right one is missing.
  const unknown = table && Object.keys(given).find((name) => !known.includes(name))
  if (unknown !== undefined) throw source.unknown([...path, unknown], known)
  for (const name of known) {
    const kind = table?.[name] ?? (entries as AnyKind)
    const { isRequired, isNullable = source.takesNull } = kind.rules
    if (given[name] !== undefined && !(given[name] === null && isNullable))
      setOwn(read, name, readOption(kind, given[name], [...path, name], source))
    else if (isRequired)
      throw source.invalid([...path, name], `is missing; give ${wantedOf(alternativesIn(source, kind))}`)
  }
  return read
}

/** Throws a `TypeError` for an unknown option, and for one of the wrong kind. */
export function checkOptions(table: OptionTable, options: unknown, ...path: OptionPath): void {
  readOption(group(table), options, path)
}

/** Like `checkOptions`, for options that go over earlier ones, where `null` takes one away. */
export function checkChanges(table: OptionTable, changes: unknown): void {
  readOption(group(table), changes, [], CHANGES)
}
