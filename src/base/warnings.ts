import { type Path, pathText } from './path.js'

export type WarningCode =
  | 'content-encoding'
  | 'mime'
  | 'charset'
  | 'text-around-envelope'
  | 'forbidden-character'
  | 'entity'
  | 'undeclared-prefix'
  | 'wrong-namespace'
  | 'wrong-name'
  | 'wrong-order'
  | 'missing-value'
  | 'repeated-element'
  | 'unknown-element'
  | 'unknown-attribute'
  | 'unknown-type'
  | 'invalid-text'
  | 'header-for-another-role'
  | 'header-not-understood'
  | 'too-many-warnings'

/** One way in which a message departed from XML, SOAP or its contract, and was read all the same. */
export interface Warning {
  readonly code: WarningCode
  readonly message: string
  /** The first value that it applies to, such as `order.lines[2].quantity`. */
  readonly path?: string
}

const MOST_WARNINGS = 100

/** The warnings of one message. What happens again in each of a thousand rows is listed once. */
export class Warnings {
  private readonly entries: { code: WarningCode; message: string; path: Path }[] = []
  private seen?: Set<string>

  get count(): number {
    return this.entries.length
  }

  /** `path` starts at the element that is being read; its containers add the rest through `within`. */
  add(code: WarningCode, message: string, path: Path = []): void {
    if (this.count > MOST_WARNINGS) return
    const key = path.length === 0 ? message : `${path.filter((step) => typeof step === 'string')} ${message}`
    this.seen ??= new Set()
    if (this.seen.has(key)) return
    this.seen.add(key)
    if (this.count < MOST_WARNINGS) this.entries.push({ code, message, path })
    else this.entries.push({ code: 'too-many-warnings', message: 'there are more warnings than are listed', path: [] })
  }

  /** Says that the warnings which were added since there were `count` lie within these keys. */
  within(count: number, ...keys: Path): void {
    for (const entry of this.entries.slice(count, MOST_WARNINGS)) entry.path = [...keys, ...entry.path]
  }

  list(): Warning[] {
    return this.entries.map(({ code, message, path }) =>
      path.length === 0 ? { code, message } : { code, message: `${pathText(path)}: ${message}`, path: pathText(path) },
    )
  }
}
