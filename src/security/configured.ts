import { ContractError, messageOf } from '../base/errors.js'
import type { SecuritySettings } from '../config/read.js'
import type { MessageSecurity } from '../soap/security.js'

/** Turns the config file's `security`, which stands at `path`, into the option. Without it, nothing more is loaded. */
export async function withSecurity<Settings extends { security?: SecuritySettings }>(
  { security, ...others }: Settings,
  path: string,
  file: string | undefined,
): Promise<Omit<Settings, 'security'> & { security?: MessageSecurity }> {
  if (!security) return others
  const { securityFrom } = await import('../config/security.js')
  try {
    return { ...others, security: securityFrom(security) }
  } catch (error) {
    throw new ContractError(`${path}: ${messageOf(error)}`, { file }, { cause: error })
  }
}
