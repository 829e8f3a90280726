import type { Identity } from './context.js'
import { readOption } from './options/check.js'
import { listOf, TEXT } from './options/kinds.js'

export const ROLES = listOf(TEXT, 'a list of role names')

/** What a user's function gave for a caller. `source` names the function. */
export function checkedIdentity(identity: Identity | undefined, source: string): Identity | undefined {
  if (!identity) return undefined
  if (typeof identity.name !== 'string') throw new TypeError(`${source} must give { name, roles } or undefined`)
  const roles = identity.roles ?? []
  readOption(ROLES, roles, [`The roles from ${source}`])
  return { ...identity, roles }
}
