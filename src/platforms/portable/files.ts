// Stands in for `node:fs`, `node:path` and `node:url`, as far as a client uses them, and for load/find-config.ts.
import { needsNode } from './needs-node.js'

function refuse(...places: unknown[]): never {
  const what = `Reading the file ${String(places.at(-1)).slice(0, 200)}`
  throw needsNode(what, 'give a whole URL, the text, or what castile types --embed wrote')
}

export {
  refuse as createReadStream,
  refuse as dirname,
  refuse as existsSync,
  refuse as fileURLToPath,
  refuse as join,
  refuse as pathToFileURL,
  refuse as readdirSync,
  refuse as readFileSync,
  refuse as resolve,
  refuse as statSync,
}

export const CONFIG_FILE = undefined

export function findConfig(): never {
  throw needsNode(
    "A client's name in the config file",
    'give a whole URL, the text, or what castile types --embed wrote',
  )
}

/** The imports of a contract that is given as texts are found by their relative paths. */
export const posix = {
  dirname: (path: string): string => path.slice(0, path.lastIndexOf('/') + 1) || '.',
  join(...paths: string[]): string {
    const steps: string[] = []
    for (const step of paths.join('/').split('/')) {
      if (step === '..' && steps.length > 0 && steps.at(-1) !== '..') steps.pop()
      else if (step !== '.' && step !== '') steps.push(step)
    }
    return (paths[0].startsWith('/') ? '/' : '') + steps.join('/')
  },
}
