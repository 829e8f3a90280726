import { fileURLToPath } from 'node:url'
import { messageOf, ownCodeFolder, replaceInSlices, SoapFault } from '../base/index.js'
import { toJson } from '../codec/index.js'

export const EXIT = { finding: 1, usage: 2 } as const

/** Text from a contract or a reply must not be able to steer the terminal. */
const printable = (text: string): string =>
  replaceInSlices(text, /[^\P{Cc}\n\t]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)

export const print = (text: string): void => void process.stdout.write(`${printable(text)}\n`)
export const printJson = (value: unknown): void => print(JSON.stringify(toJson(value), undefined, 2))
export const warn = (text: string): void => void process.stderr.write(`${printable(text)}\n`)

const OWN_CODE = ownCodeFolder()
const NOT_THE_USERS = [OWN_CODE.href, fileURLToPath(OWN_CODE), '/node_modules/', '\\node_modules\\', '(node:', ' node:']

/** The places in the user's own code that an error came through. The rest would tell them nothing. */
function usersFrames(error: unknown): string[] {
  if (!(error instanceof Error)) return []
  const frames = error.stack?.replace(error.message, '').match(/^ {4}at .*:\d+:\d+\)?$/gm) ?? []
  return frames.filter((frame) => !NOT_THE_USERS.some((place) => frame.includes(place)))
}

export function reportError(error: unknown): void {
  const { name, cause } = error instanceof Error ? error : new Error()
  const label = error instanceof SoapFault ? `SoapFault (${error.code})` : name
  warn([`${label}: ${messageOf(error)}`, ...new Set([cause, error].flatMap(usersFrames))].join('\n'))
  process.exitCode = EXIT.finding
}

function onOutputError(error: NodeJS.ErrnoException): void {
  if (error.code === 'EPIPE') process.exit()
  reportError(error)
}

const ignore = (): void => undefined

/** A reader such as `head` may leave early, and a command then has no more to do. */
export function endWithReader(): void {
  process.stdout.on('error', onOutputError)
  process.stderr.on('error', ignore)
}

/** A server goes on when nobody reads its output any more. */
export function outliveReader(): void {
  process.stdout.off('error', onOutputError).on('error', ignore)
  process.stderr.on('error', ignore)
}
