// The portable build puts these in place of the globals of the same names. It sets no global itself.
import { Bytes } from './buffer.js'

export const Buffer = globalThis.Buffer ?? Bytes

export const setImmediate = (run: () => void): unknown => setTimeout(run)

export const process = { emitWarning: (message: string): void => console.warn(message) }
