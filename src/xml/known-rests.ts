// Senders repeat their declarations, `xsi:type` and `xsi:nil` letter for letter. So a name remembers what has followed
// it in a start tag, and the reader compares that before it reads attribute by attribute.
import type { Attribute } from './attributes.js'
import { type Words, wordsOfName } from './mirror.js'
import { intern, LONGEST_SYMBOL, type TagName, type TagRest } from './symbols.js'

const MOST_PER_NAME = 6
/** Values that are ever new, such as ids, must not cost an entry each. */
const MISSES_PER_CHANGE = 32
const LONGEST_REST = 2000
const MOST_CHARACTERS = 256 * 1024
/** Without references and control characters, a text means the same to a strict reader and a tolerant one. */
const PLAIN = /^[\t\n -%'-~]*$/

const holders = new Set<TagName>()
let characters = 0

/** An attribute without a prefix is the user's data, which is not kept. */
export function wantsRest(name: TagName, attributes: readonly Attribute[]): boolean {
  for (const { prefix } of attributes) if (prefix === '') return false
  return name.rests.length < MOST_PER_NAME || ++name.misses % MISSES_PER_CHANGE === 0
}

export function rememberRest(
  name: TagName,
  text: string,
  attributes: TagRest['attributes'],
  declared: TagRest['declared'],
): void {
  const texts = [...attributes.flatMap(({ namespace, value }) => [namespace, value]), ...(declared?.values() ?? [])]
  if (text.length > LONGEST_REST || !PLAIN.test(text) || texts.some(({ length }) => length > LONGEST_SYMBOL)) return
  characters += text.length
  if (characters > MOST_CHARACTERS) {
    for (const holder of holders) holder.rests = []
    holders.clear()
    characters = text.length
  }
  const rest: TagRest = {
    length: text.length,
    words: wordsOfName(text) as Words,
    attributes: attributes.map(({ namespace, prefix, local, value }) => ({
      namespace: intern(namespace),
      prefix: intern(prefix),
      local: intern(local),
      value: intern(value),
    })),
    declared: declared && new Map([...declared].map(([prefix, namespace]) => [intern(prefix), intern(namespace)])),
    isSelfClosed: text.endsWith('/>'),
  }
  name.rests = [rest, ...name.rests.slice(0, MOST_PER_NAME - 1)]
  holders.add(name)
}
