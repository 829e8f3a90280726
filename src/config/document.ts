import { parse, type ValueNode } from '@humanwhocodes/momoa'
import { ContractError, type Fields, type OptionPath, pathText, setOwn } from '../base/index.js'
import { EXACT_DIGITS } from '../codec/index.js'
import { compareDecimals, formatDecimal } from '../schema/index.js'
import { readTextFile } from '../transport/index.js'

/** A number that a double would round stays its text, which the numeric types of a contract accept. */
function exactNumber(digits: string): number | string {
  const number = Number(digits)
  if (digits.length <= EXACT_DIGITS || /e/i.test(digits)) return number
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER && compareDecimals(digits, formatDecimal(number)) === 0
    ? number
    : digits
}

/** A JSON file that knows the line of each of its values. It may have comments and trailing commas. */
export class JsonDocument {
  readonly data: unknown
  private readonly text: string
  private readonly lines = new Map<string, number>()

  constructor(readonly file: string) {
    this.text = readTextFile(file).replace(/\r\n?/g, '\n')
    this.data = this.valueAt([], this.parse())
  }

  error(path: OptionPath, problem: string): ContractError {
    const lines = path.map((_, index) => this.lines.get(pathText(path.slice(0, index + 1))))
    const line = lines.filter(Boolean).at(-1)
    return new ContractError(path.length > 0 ? `${pathText(path)}: ${problem}` : problem, { file: this.file, line })
  }

  private parse(): ValueNode {
    const { file, text } = this
    if (text.trim() === '') throw new ContractError('the file is empty; the least that it can hold is {}', { file })
    try {
      return parse(text, { mode: 'jsonc', allowTrailingCommas: true }).body
    } catch (error) {
      // The parser's own message quotes the text, which may be a secret.
      const { line, column, offset = 0 } = error as { line?: number; column?: number; offset?: number }
      const isEscape = text.slice(Math.max(0, offset - 1), offset + 1).includes('\\')
      const hint = isEscape ? 'write a backslash as \\\\' : 'look for a missing comma, double quote or bracket'
      throw new ContractError(`this is not valid JSON at column ${column}; ${hint}`, { file, line })
    }
  }

  private valueAt(path: OptionPath, node: ValueNode): unknown {
    const { start, end } = node.loc
    this.lines.set(pathText(path), start.line)
    if (node.type === 'Array') return node.elements.map(({ value }, index) => this.valueAt([...path, index], value))
    if (node.type === 'Number') return exactNumber(this.text.slice(start.offset, end.offset))
    if (node.type !== 'Object') return 'value' in node ? node.value : null
    const fields: Fields = {}
    for (const { name, value } of node.members) {
      const key = name.type === 'String' ? name.value : name.name
      const place = [...path, key]
      if (Object.hasOwn(fields, key)) throw this.error(place, `this key is given again on line ${name.loc.start.line}`)
      setOwn(fields, key, this.valueAt(place, value))
    }
    return fields
  }
}
