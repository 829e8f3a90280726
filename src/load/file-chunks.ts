import { createReadStream } from 'node:fs'

/** The bytes of a file, by its path or its `file:` URL. The file is opened when the loop starts. */
export async function* chunksOfFile(file: string | URL): AsyncGenerator<Uint8Array> {
  yield* createReadStream(typeof file === 'string' && /^file:/i.test(file) ? new URL(file) : file)
}
