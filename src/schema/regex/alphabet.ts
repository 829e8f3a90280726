import { type Cache, reserve } from './memory.js'

export type CharacterSet = (character: string) => boolean

const PAGE_BITS = 7
const PAGE_SIZE = 1 << PAGE_BITS
const PAGE_BYTES = PAGE_SIZE * Int32Array.BYTES_PER_ELEMENT + 200

/** Characters that no part of an expression tells apart share a symbol, so that a state has few transitions. */
export class Alphabet implements Cache {
  /** A character for each symbol. The symbol 0 stands for one that is not worked out yet. */
  readonly samples = ['']
  /** The symbols of ASCII, for the matching loop to read without a call. */
  readonly ascii = new Int32Array(PAGE_SIZE)
  private pages = new Map<number, Int32Array>()
  private readonly symbols = new Map<string, number>()
  private readonly literals = new Set<string>()
  private readonly classes = new Map<string, CharacterSet>()

  constructor(private readonly flags: string) {}

  /** The characters of a literal, an escape, a dot or a class in brackets. */
  setOf(source: string): CharacterSet {
    if (!/^[.[\\]/.test(source)) {
      this.literals.add(source)
      return (character) => character === source
    }
    let set = this.classes.get(source)
    if (!set) {
      const native = new RegExp(source, this.flags)
      set = (character) => native.test(character)
      this.classes.set(source, set)
    }
    return set
  }

  symbolOf(code: number): number {
    const page = code < PAGE_SIZE ? this.ascii : this.pageAt(code >> PAGE_BITS)
    page[code % PAGE_SIZE] ||= this.classify(String.fromCodePoint(code))
    return page[code % PAGE_SIZE]
  }

  forget(): void {
    this.pages = new Map()
  }

  private pageAt(index: number): Int32Array {
    let page = this.pages.get(index)
    if (!page) {
      reserve(this, PAGE_BYTES)
      page = new Int32Array(PAGE_SIZE)
      this.pages.set(index, page)
    }
    return page
  }

  private classify(character: string): number {
    let signature = ''
    if (this.literals.has(character)) signature = `=${character}`
    else for (const set of this.classes.values()) signature += Number(set(character))
    if (!this.symbols.has(signature)) this.symbols.set(signature, this.samples.push(character) - 1)
    return this.symbols.get(signature) as number
  }
}
