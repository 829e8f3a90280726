import type { Attribute } from './attributes.js'
import { type Words, wordsOfName } from './mirror.js'

/** All of a start tag that follows its name, as it was read. */
export interface TagRest {
  readonly length: number
  readonly words: Words
  /** Their namespaces hold only where their prefixes mean the same. */
  readonly attributes: readonly Attribute[]
  readonly declared: ReadonlyMap<string, string> | undefined
  readonly isSelfClosed: boolean
}

/** The name of a tag or an attribute, checked and split once. */
export interface TagName {
  readonly text: string
  readonly length: number
  /** Only a name that is kept has them. */
  readonly words?: Words
  readonly prefix: string
  readonly local: string
  /** The start tag that came after this one last time, which is most likely to come next again. */
  follower?: TagName
  /** The same for the attribute that came after this name. */
  nextAttribute?: TagName
  /** What has followed this name in start tags, the latest first, and how often none of that came. */
  rests: readonly TagRest[]
  misses: number
}

/** A sender's names must not fill the memory, so a table is emptied at this size, and takes no long text. */
const MOST_ENTRIES = 5000
export const LONGEST_SYMBOL = 300
const NO_RESTS: readonly TagRest[] = []

const texts = new Map<string, string>()
const tagNames = new Map<string, TagName>()

/** The engine's one copy of a text. Two such compare by address, and neither keeps the message that it was cut from. */
export function intern(text: string): string {
  if (text.length > LONGEST_SYMBOL) return text
  let interned = texts.get(text)
  if (interned === undefined) {
    if (texts.size >= MOST_ENTRIES) texts.clear()
    ;[interned] = Object.keys(Object.assign(Object.create(null), { [text]: 0 }))
    texts.set(interned, interned)
  }
  return interned
}

/** One document's use of the tables. A new entry is expensive, so a document of ever new names soon gets no more. */
export class Symbols {
  private added = 0

  text(text: string): string {
    return texts.get(text) ?? (this.mayAdd(text) ? intern(text) : text)
  }

  tagName(text: string, colon: number): TagName {
    const known = tagNames.get(text)
    if (known) return known
    const [prefix, local] = [colon < 0 ? '' : text.slice(0, colon), text.slice(colon + 1)]
    // Two literals, or the engine would take the names that are not kept for long-lived too.
    if (!this.mayAdd(text))
      return {
        text,
        length: text.length,
        words: undefined,
        prefix,
        local,
        follower: undefined,
        nextAttribute: undefined,
        rests: NO_RESTS,
        misses: 0,
      }
    const name: TagName = {
      text: intern(text),
      length: text.length,
      words: wordsOfName(text),
      prefix: intern(prefix),
      local: intern(local),
      follower: undefined,
      nextAttribute: undefined,
      rests: NO_RESTS,
      misses: 0,
    }
    if (tagNames.size >= MOST_ENTRIES) {
      for (const old of tagNames.values()) Object.assign(old, { follower: undefined, nextAttribute: undefined })
      tagNames.clear()
    }
    tagNames.set(name.text, name)
    return name
  }

  /** Counts so many new entries, and says whether the document may still have them. */
  mayAddEntries(count: number): boolean {
    this.added += count
    return this.added <= MOST_ENTRIES
  }

  private mayAdd(text: string): boolean {
    return text.length <= LONGEST_SYMBOL && this.mayAddEntries(1)
  }
}
