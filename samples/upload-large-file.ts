// Sends a file from a stream, as an MTOM attachment. Run: npx tsx samples/upload-large-file.ts [file]
import { randomBytes } from 'node:crypto'
import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { createClient } from 'castile'
import { publish } from 'castile/server'

const app = await publish(new URL('upload/Archive.ts', import.meta.url))
const { url, close } = await app.listen({ port: 0 })

function* noise(megabytes: number): Generator<Buffer> {
  for (let made = 0; made < megabytes; made++) yield randomBytes(1_000_000)
}

const [file] = process.argv.slice(2)
// The WSDL's policy turns MTOM on. For a contract that has none, give the option `mtom: true`.
const archive = await createClient(`${url}/Archive?wsdl`)
// The client sends each piece as it is read, and never holds the whole.
console.log(await archive.store(file ?? 'noise.bin', file ? createReadStream(file) : Readable.from(noise(50))))

await close()
