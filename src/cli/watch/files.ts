import { existsSync } from 'node:fs'
import { basename, dirname, resolve, sep } from 'node:path'
import { type FSWatcher, watch } from 'chokidar'
import { messageOf } from '../../base/index.js'
import { findSourceInputs } from '../../build/index.js'
import { envFileOf } from '../../config/index.js'
import { CONFIG_FILE, isScript, isUrl } from '../../load/index.js'
import { warn } from '../output.js'
import { type ServeFlags, settingsFor } from '../start-server.js'

// A log or a database that a service writes beside itself must not reload it.
const isServiceFile = (path: string): boolean => isScript(path) || /\.(wsdl|xsd)$/.test(path)
const CONTRACT = /\.(wsdl|xml)$/i
const isUnder = (path: string, folder: string): boolean => path === folder || path.startsWith(folder + sep)
const nearestExisting = (path: string): string => (existsSync(path) ? path : nearestExisting(dirname(path)))

/** Watches what the server is made of. */
export class ServerFiles {
  private watcher?: FSWatcher
  private roots: string[] = []
  private sources: string[] = []

  constructor(
    private readonly flags: ServeFlags,
    private readonly onChange: () => void,
  ) {}

  /** Follows the config and the imports as they are now. */
  async refresh(): Promise<void> {
    try {
      const { services, options } = await settingsFor(this.flags)
      const paths = services.flatMap((one) => (typeof one === 'string' ? one : [one.wsdl, one.module]))
      // A contract's imports, and its module if that is not named, lie beside it.
      const local = paths.filter((path) => !isUrl(path)).map((path) => (CONTRACT.test(path) ? dirname(path) : path))
      this.roots = [...local, ...(options.templates ? [options.templates] : [])].map((path) => resolve(path))
      this.sources = findSourceInputs(local)
    } catch {
      // The version that loads next meets the same error, and shows it.
    }
    const config = resolve(this.flags.config ?? CONFIG_FILE)
    const previous = this.watcher
    this.watcher = await this.start(new Set([config, envFileOf(config), ...this.sources]))
    await previous?.close()
  }

  /** Watches folders, not files, so that a file may be replaced, or not be there yet. */
  private async start(files: Set<string>): Promise<FSWatcher> {
    const { roots } = this
    const wanted = [...files, ...roots]
    const ignored = (given: string, stats?: { isFile(): boolean }): boolean => {
      const path = resolve(given)
      if (wanted.some((one) => isUnder(one, path))) return false
      if (!roots.some((root) => isUnder(path, root)) || /^(\.|node_modules$)/.test(basename(path))) return true
      return stats?.isFile() === true && !isServiceFile(path)
    }
    const folders = [...new Set(wanted.map((path) => nearestExisting(dirname(path))))]
    const outermost = folders.filter((folder) => !folders.some((other) => other !== folder && isUnder(folder, other)))
    const watcher = watch(outermost, { ignored, ignoreInitial: true })
      .on('add', this.onChange)
      .on('change', this.onChange)
      .on('unlink', this.onChange)
      .on('error', (error) => warn(`Cannot watch for changes: ${messageOf(error)}`))
    await new Promise<void>((ready) => watcher.once('ready', ready))
    return watcher
  }
}
