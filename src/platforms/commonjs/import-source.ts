// Stands in for build/import-source.ts. Under Jest, the project's own transform compiles the file.
import { createRequire } from 'node:module'

export const importSource = async (file: string): Promise<unknown> => ({ default: createRequire(file)(file) })
