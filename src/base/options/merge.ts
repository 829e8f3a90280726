import { type Fields, getOwn, memoize, setOwn } from '../objects.js'
import type { AnyKind, OptionsOf, OptionTable, SettingsOf } from './kinds.js'

/** Later options over earlier ones, each by its merge rule. `undefined` leaves an option, and `null` takes it away. */
export function mergeOptions<Options extends object>(table: OptionTable, earlier: Options, later: object): Options {
  const merged = { ...earlier } as Fields
  for (const [name, value] of Object.entries(later)) {
    const merge = (getOwn(table, name) as AnyKind | undefined)?.rules.merge
    if (value === null) delete merged[name]
    else if (value !== undefined) setOwn(merged, name, merge ? merge(merged[name] as never, value as never) : value)
  }
  return merged as Options
}

/** The merge rule of an option whose keys are options of their own. */
export const byKey = (earlier: object | undefined, later: object): object => mergeOptions({}, earlier ?? {}, later)

const defaultsOf = memoize((table: OptionTable) =>
  Object.entries(table).flatMap(([name, kind]) => (kind.default === undefined ? [] : [[name, kind.default] as const])),
)

export function withDefaults<Table extends OptionTable, Given extends Partial<OptionsOf<Table>>>(
  table: Table,
  options: Given | undefined,
): Given & SettingsOf<Table> {
  const settings: Fields = { ...options }
  for (const [name, fallback] of defaultsOf(table)) settings[name] ??= fallback
  return settings as Given & SettingsOf<Table>
}

/** Options that go over earlier ones. */
export type Changes<Options> = { [Name in keyof Options]?: Options[Name] | null | undefined }
