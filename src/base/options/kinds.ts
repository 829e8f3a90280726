// An option is described once, as an entry of its owner's table: a kind, which holds its default and its merge rule,
// under a doc comment. Its TypeScript type, its check, the config file's schema and the reference all come from there.
import { type Fields, isFields } from '../objects.js'

type Presence = 'optional' | 'required' | 'defaulted'

export type AnyKind = Kind<unknown, Presence>
export type OptionTable = Readonly<Record<string, AnyKind>>

export interface KindRules {
  /** Completes "must be …". */
  readonly wanted: string
  /** Whether a value has the outer form of the kind. */
  readonly fits: (value: unknown) => boolean
  /** What else is wrong with a value that fits, such as "must be at most 9". */
  readonly problem?: (value: never) => string | undefined
  /** What the value holds: named options, items, entries under free keys, or one of several kinds. */
  readonly table?: OptionTable
  readonly items?: Kind
  readonly entries?: AnyKind
  readonly alternatives?: readonly Kind[]
  readonly default?: unknown
  readonly isRequired?: boolean
  readonly isNullable?: boolean
  /** Joins an earlier value with a later one. Without it, the later one replaces the earlier. */
  readonly merge?: (earlier: never, later: never) => unknown
  /** The JSON Schema of the value in the config file. A kind without one can be given only in code. */
  readonly json?: Fields
  /** The kind that the config file has in this one's place. */
  readonly saved?: AnyKind
  /** In the config file: turns text, whose variables are replaced, into the value. `folder` holds the file. */
  readonly fromText?: (text: string, folder: string) => unknown
  /** In the config file: turns the checked value into what code would give. */
  readonly fromSaved?: (value: never) => unknown
}

export class Kind<Value = unknown, Given extends Presence = 'optional'> {
  declare readonly types?: { value: Value; given: Given }

  constructor(readonly rules: KindRules) {}

  get default(): Value {
    return this.rules.default as Value
  }

  with<Other = Value>(rules: Partial<KindRules>): Kind<Other, Given> {
    return new Kind({ ...this.rules, ...rules })
  }

  or(fallback: Value): Kind<Value, 'defaulted'> {
    return new Kind({ ...this.rules, default: fallback })
  }

  required(): Kind<Value, 'required'> {
    return new Kind({ ...this.rules, isRequired: true })
  }

  /** `null` counts as not given. An option that protects something must not be nullable, or a mistake would turn it off. */
  nullable(): Kind<Value, Given> {
    return this.with({ isNullable: true })
  }

  /** Adds a condition. `problem` follows the option's name in the error. */
  where(holds: (value: Value) => unknown, problem: string): Kind<Value, Given> {
    const earlier = this.rules.problem
    return this.with({ problem: (value) => earlier?.(value) ?? (holds(value) ? undefined : problem) })
  }

  inFile(saved: AnyKind): Kind<Value, Given> {
    return this.with({ saved })
  }
}

type ValueOf<Option> = Option extends Kind<infer Value, Presence> ? Value : never
type Having<Table, Given extends Presence> = {
  -readonly [Name in keyof Table as Table[Name] extends Kind<unknown, Given> ? Name : never]: ValueOf<Table[Name]>
}

/** The options of a table, as a user gives them. */
export type OptionsOf<Table> = Having<Table, 'required'> & Partial<Having<Table, 'optional' | 'defaulted'>>

/** The same, once `withDefaults` has filled them in. */
export type SettingsOf<Table> = Having<Table, 'required' | 'defaulted'> & Partial<Having<Table, 'optional'>>

export const kindOf = <Value>(
  wanted: string,
  fits: (value: unknown) => boolean,
  more?: Partial<KindRules>,
): Kind<Value> => new Kind({ wanted, fits, ...more })

const toBoolean = (text: string): unknown => (/^\s*(true|false)\s*$/i.test(text) ? /true/i.test(text) : text)
const toNumber = (text: string): unknown => (/^\s*-?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : text)

export const TEXT = kindOf<string>('text', (value) => typeof value === 'string', { json: { type: 'string' } })

export const TEXT_OR_URL = TEXT.with({ fits: (value) => typeof value === 'string' || value instanceof URL })

export const FLAG = kindOf<boolean>('true or false', (value) => typeof value === 'boolean', {
  json: { type: 'boolean' },
  fromText: toBoolean,
})

export const callback = <Value>(): Kind<Value> => kindOf('a function', (value) => typeof value === 'function')

export const withMethods = <Value>(wanted: string, ...names: string[]): Kind<Value> =>
  kindOf(wanted, (value) => names.every((name) => typeof Object(value)[name] === 'function'))

export function choice<const Value extends string | number | boolean>(...values: Value[]): Kind<Value> {
  const shown = values.map((value) => JSON.stringify(value))
  const wanted = shown.length > 2 ? `one of ${shown.join(', ')}` : shown.join(' or ')
  return kindOf(wanted, (value) => values.includes(value as Value), { json: { enum: values }, fromText: toBoolean })
}

export const numberFrom = (minimum: number, maximum?: number, unit = ''): Kind<number> =>
  kindOf<number>(`a number${unit && ` of ${unit}`}`, (value) => typeof value === 'number' && !Number.isNaN(value), {
    json: { type: 'number', minimum, maximum },
    fromText: toNumber,
  })
    .where((value) => value >= minimum, `must be at least ${minimum} ${unit}`.trim())
    .where((value) => value <= (maximum ?? Infinity), `must be at most ${maximum} ${unit}`.trim())

export const POSITIVE = numberFrom(0).where((value) => value > 0, 'must be a positive number')

export const wholeNumberFrom = (minimum: number, maximum?: number): Kind<number> =>
  numberFrom(minimum, maximum)
    .where(Number.isInteger, 'must be a whole number')
    .with({ json: { type: 'integer', minimum, maximum } })

export const listOf = <Item>(items: Kind<Item>, wanted = 'a list'): Kind<Item[]> =>
  kindOf(wanted, Array.isArray, { items, json: items.rules.json && { type: 'array' } })

export const recordOf = <Item>(entries: Kind<Item, Presence>, wanted = 'an object'): Kind<Record<string, Item>> =>
  kindOf(wanted, isFields, { entries, json: entries.rules.json && { type: 'object' } })

/** An option that holds named options. */
export const group = <Table extends OptionTable>(table: Table): Kind<OptionsOf<Table>> =>
  kindOf('an object', isFields, { table, json: { type: 'object' } })

/** The first kind whose outer form fits decides. */
export const either = <Kinds extends Kind[]>(...alternatives: Kinds): Kind<ValueOf<Kinds[number]>> =>
  kindOf('', () => false, { alternatives, json: {} })

export const oneOrMore = <Item>(item: Kind<Item>): Kind<Item | Item[]> =>
  either(
    item,
    listOf(item).where((items) => items.length > 0, 'must be a list that is not empty'),
  )

export const NAMES = listOf(TEXT, 'a list of names')

/** Values for a message, which the contract checks. */
export const FIELDS = kindOf<Fields>('an object', isFields, { json: { type: 'object' } })

export const URL_PATH = TEXT.where((path) => /^\/[^?#]*$/.test(path), 'must start with / and have no query')
