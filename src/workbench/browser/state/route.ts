// The address's fragment: `#operation`, `#operation@port`, or `#/journal`.
import { signal } from '@preact/signals'
import type { Target } from '../api.js'

/** No operation's name starts with a slash. */
export const JOURNAL_LINK = '#/journal'

function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

function parse(hash: string): Target & { isJournal: boolean } {
  const [id, port] = hash.slice(1).split('@').map(decoded)
  const isJournal = hash === JOURNAL_LINK
  return { id: (!isJournal && id) || undefined, port, isJournal }
}

/** What the address names now. */
export const route = signal(parse(location.hash))

addEventListener('hashchange', () => {
  route.value = parse(location.hash)
})

/** The fragment that names an operation. */
export const linkTo = ({ id = '', port }: Target): string =>
  `#${encodeURIComponent(id)}${port ? `@${encodeURIComponent(port)}` : ''}`

/** Goes somewhere without a new entry in the browser's history. */
export function redirect(link: string): void {
  history.replaceState(null, '', link)
  route.value = parse(link)
}
