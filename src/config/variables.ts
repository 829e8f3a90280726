import { statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { getOwn, lazy } from '../base/index.js'
import { dotenv } from '../base/libraries.cjs'
import { readTextFile } from '../transport/index.js'

/** An escaped start, a whole reference, or a start that leads nowhere. */
const REFERENCE = /\$\$\{|\$\{([A-Za-z_]\w*)(?::((?:(?!\$\{)[^}])*))?\}|\$\{/g

/** Replaces each `${NAME}` and `${NAME:default}` in a text, once: what a variable holds is never read again. */
export function variablesFrom(envFile: string): (text: string) => string {
  // Python keeps a folder of the same name.
  const saved = lazy(() =>
    statSync(envFile, { throwIfNoEntry: false })?.isFile() ? dotenv().parse(readTextFile(envFile)) : {},
  )
  return (text) =>
    text.replace(REFERENCE, (found, name?: string, fallback?: string) => {
      if (found === '$${') return '${'
      if (!name)
        throw new Error(`a variable is written \${NAME} or \${NAME:default}, and a literal \${ is written $\${`)
      const value = getOwn(process.env, name) ?? getOwn(saved(), name) ?? fallback
      if (value === undefined)
        throw new Error(`the variable ${name} is set neither in the environment nor in ${envFile}`)
      return String(value)
    })
}

export const envFileOf = (configFile: string): string => join(dirname(configFile), '.env')
