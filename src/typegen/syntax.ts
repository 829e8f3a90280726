export interface Property {
  readonly key: string
  readonly type: string
  readonly isOptional?: boolean
  readonly documentation?: string
}

export const optional = (key: string, type: string): Property => ({ key, type, isOptional: true })

/** Words that cannot name a type or a parameter. */
const KEYWORDS = new Set(
  `abstract any arguments as asserts await bigint boolean break case catch class const continue debugger declare default
  delete do else enum eval export extends false finally for function globalThis if implements import in infer instanceof
  interface intrinsic keyof let never new null number object package private protected public readonly return static
  string super switch symbol this throw true try typeof undefined unique unknown var void while with yield`.split(
    /\s+/,
  ),
)

export const quote = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`)

export function identifier(name: string): string {
  const word = name
    .replace(/[^\p{ID_Continue}$]|\p{Join_Control}|[\u30fb\uff65]/gu, '_')
    .replace(/^(?![\p{ID_Start}_$])/u, '_')
  return KEYWORDS.has(word) ? `${word}_` : word
}

/** Unquoted, `new(…)` would declare a constructor. */
export const propertyName = (key: string): string =>
  /^[A-Za-z_$][\w$]*$/.test(key) && key !== 'new' ? key : quote(key)

/** A JSDoc comment and its line break. The text can neither end the comment nor hold a tag or a directive. */
export function comment(text: string | undefined, tags: readonly string[] = []): string {
  const prose = (text ?? '')
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((line) => line.replace(/\p{Cc}/gu, ' ').trim())
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .replace(/(?<!\w)@/g, '\\@')
    .trim()
  const lines = [...(prose ? prose.split('\n') : []), ...tags].map((line) => line.replaceAll('*/', '*\\/'))
  if (lines.length < 2) return lines.map((line) => `/** ${line} */\n`).join('')
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`
}

export function union(...types: (string | false | undefined)[]): string {
  const members = [...new Set(types.filter(Boolean))]
  if (members.includes('unknown')) return 'unknown'
  return members.join(' | ') || 'never'
}

export function arrayOf(item: string, isReadonly: boolean): string {
  return `${isReadonly ? 'readonly ' : ''}${item.includes(' ') ? `(${item})` : item}[]`
}

/** What is sent may come from a stream. */
export const itemsOf = (item: string, isSent: boolean): string =>
  union(arrayOf(item, isSent), isSent && `AsyncIterable<${item}>`)

export const block = (members: readonly string[]): string =>
  members.length === 0 ? '{}' : `{\n${members.join('\n').replace(/^(?=.)/gm, '  ')}\n}`

const signature = ({ key, type, isOptional }: Property): string =>
  `${propertyName(key)}${isOptional ? '?' : ''}: ${type}`

export const objectType = (properties: readonly Property[]): string =>
  block(properties.map((property) => comment(property.documentation) + signature(property)))

export const inlineObjectType = (properties: readonly Property[]): string =>
  `{ ${properties.map(signature).join('; ')} }`

/** Hands out identifiers, each once. */
export class Names {
  private readonly taken: Set<string>
  private readonly lastCopies = new Map<string, number>()

  /** A name in `spokenFor` is given only to a claim with `isOwner`. */
  constructor(
    reserved: Iterable<string> = [],
    private readonly spokenFor: ReadonlySet<string> = new Set(),
  ) {
    this.taken = new Set(reserved)
  }

  claim(wanted: string, isOwner = false): string {
    const stem = identifier(wanted)
    const isFree = (name: string): boolean =>
      !this.taken.has(name) && (!this.spokenFor.has(name) || (isOwner && name === wanted))
    let name = stem
    let copy = this.lastCopies.get(stem) ?? 1
    while (!isFree(name)) name = `${stem}_${++copy}`
    this.lastCopies.set(stem, copy)
    this.taken.add(name)
    return name
  }
}
