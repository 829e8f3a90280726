import { isUtf8 } from 'node:buffer'
import { buffer } from 'node:stream/consumers'
import type { Command } from 'commander'
import { hashPassword, hashToken } from '../../server/index.js'
import { examples } from '../flags.js'
import { print, warn } from '../output.js'

const SHORTEST_TOKEN = 20

export function addHash(program: Command): void {
  const command = program
    .command('hash')
    .description('Read a password or token from standard input, and print its hash for auth.users.')
    .option('--token', 'a fast hash, for a long random bearer token')
    .addHelpText('after', examples('castile hash < password.txt'))
  command.action(async ({ token }: { token?: boolean }) => {
    if (process.stdin.isTTY) warn('Type the secret, then Enter and Ctrl-D. It shows on the screen.')
    const bytes = await buffer(process.stdin)
    // Read in the wrong encoding, a secret would get a hash that no caller can match.
    if (!isUtf8(bytes) || bytes.includes(0)) command.error('error: standard input must be UTF-8')
    const secret = new TextDecoder().decode(bytes).replace(/\r?\n$/, '')
    if (!/^[^\r\n]+$/.test(secret)) command.error('error: standard input must hold the secret, on one line')
    if (token && (secret.length < SHORTEST_TOKEN || /\s/.test(secret)))
      command.error(`error: a token needs at least ${SHORTEST_TOKEN} characters, and no spaces`)
    print(token ? hashToken(secret) : await hashPassword(secret))
  })
}
