// Code that is loaded from the disk, and that no bundler may follow: the compiler, and users' own modules.
import { pathToFileURL } from 'node:url'

const importUnbundled = <Exports>(specifier: string): Promise<Exports> =>
  import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)

/** A server that starts from a WSDL never calls this, and is bundled with no compiler. */
export const importCompiler = (): Promise<typeof import('../build/index.js')> => importUnbundled('../build/index.js')

/** Runs a JavaScript file, given by its absolute path. */
export const importFile = (file: string): Promise<Record<string, unknown>> => importUnbundled(pathToFileURL(file).href)
