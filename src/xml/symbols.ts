/** A tag's name, checked and split once. */
export interface TagName {
  readonly text: string
  /** Its characters, which are quicker to compare in this form. */
  readonly codes: readonly number[]
  readonly prefix: string
  readonly local: string
  /** The start tag that came after this one last time, which is most likely to come next again. */
  follower?: TagName
}

/** A sender's names must not fill the memory, so a table is emptied at this size, and takes no long text. */
const MOST_ENTRIES = 5000
const LONGEST = 300

const texts = new Map<string, string>()
const tagNames = new Map<string, TagName>()

/** The engine's one copy of a text. Two such compare by address, and neither keeps the message that it was cut from. */
export function intern(text: string): string {
  if (text.length > LONGEST) return text
  let interned = texts.get(text)
  if (interned === undefined) {
    if (texts.size >= MOST_ENTRIES) texts.clear()
    ;[interned] = Object.keys(Object.assign(Object.create(null), { [text]: 0 }))
    texts.set(interned, interned)
  }
  return interned
}

export function tagNameOf(text: string, colon: number): TagName {
  const known = tagNames.get(text)
  if (known) return known
  const name: TagName = {
    text: intern(text),
    codes: Array.from({ length: text.length }, (_, at) => text.charCodeAt(at)),
    prefix: colon < 0 ? '' : intern(text.slice(0, colon)),
    local: intern(text.slice(colon + 1)),
    follower: undefined,
  }
  if (tagNames.size >= MOST_ENTRIES) {
    for (const old of tagNames.values()) old.follower = undefined
    tagNames.clear()
  }
  if (text.length <= LONGEST) tagNames.set(name.text, name)
  return name
}

export const isKept = ({ text }: TagName): boolean => text.length <= LONGEST
