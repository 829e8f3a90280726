import { createHash } from 'node:crypto'

/** @service { "mtom": true } */
export class Archive {
  /** @remote */
  store(name: string, content: Uint8Array): { name: string; bytes: number; sha256: string } {
    return { name, bytes: content.length, sha256: createHash('sha256').update(content).digest('hex') }
  }
}
