// Stands in for app/unbundled.ts. Jest has no `import()`, and its `require` shares modules and mocks with the test.
import { createRequire } from 'node:module'

const load = async (specifier: string): Promise<unknown> => createRequire(import.meta.url)(specifier)

export const importCompiler = (): Promise<unknown> => load('../build/index.cjs')

export async function importFile(file: string): Promise<unknown> {
  return { default: await load(file) }
}
