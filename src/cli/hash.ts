import { text } from 'node:stream/consumers'
import type { Command } from 'commander'
import { hashPassword, hashToken } from '../server/secrets.js'
import { examples } from './flags.js'
import { print, warn } from './output.js'

const SHORTEST_TOKEN = 20

export function addHash(program: Command): void {
  const command = program
    .command('hash')
    .description('Read a password or token from standard input, and print its hash for auth.users.')
    .option('--token', 'a fast hash, for a long random bearer token')
    .addHelpText('after', examples('castile hash < password.txt'))
  command.action(async ({ token }: { token?: boolean }) => {
    if (process.stdin.isTTY) warn('Type the secret, then Enter and Ctrl-D. It shows on the screen.')
    const secret = (await text(process.stdin)).replace(/\r?\n$/, '')
    if (!/^[^\r\n]+$/.test(secret)) command.error('error: standard input must hold the secret, on one line')
    if (token && (secret.length < SHORTEST_TOKEN || /\s/.test(secret)))
      command.error(`error: a token needs at least ${SHORTEST_TOKEN} characters, and no spaces`)
    print(token ? hashToken(secret) : await hashPassword(secret))
  })
}
