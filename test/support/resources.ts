import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { afterAll } from 'vitest'

export const ROOT = resolve(import.meta.dirname, '../..')
export const CLI = join(ROOT, 'dist/cli/main.js')

const cleanUps = []
afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp()
})

/** Runs when the test file ends. */
export const atEnd = (cleanUp) => cleanUps.push(cleanUp)

/** A temporary folder that holds the given files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'castile-'))
  atEnd(() => rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

/** A loopback server; gives its URL. */
export async function httpServer(handler) {
  const server = createServer(handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

/** For a program that cannot choose a port itself. */
export async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Makes an app listen on a free port; gives its URL. */
export async function listening(app) {
  const { url, close } = await app.listen({ port: 0 })
  atEnd(close)
  return url
}

/** Runs a program to its end, whatever its exit status. */
export function run(command, args, { input = '', ...options } = {}) {
  return new Promise((done) => {
    const child = execFile(
      command,
      args,
      { cwd: ROOT, maxBuffer: 2 ** 28, timeout: 280_000, ...options },
      (error, stdout, stderr) =>
        done({ status: error ? (error.code ?? 1) : 0, stdout, stderr: stderr || (error?.message ?? '') }),
    )
    child.stdin.on('error', () => {}).end(input)
  })
}

/** Like `run`, but gives standard output, and throws unless the program succeeds. */
export async function output(command, args, options = {}) {
  const { status, stdout, stderr } = await run(command, args, options)
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stderr}${stdout}`)
  return stdout
}

export const castile = (args, options = {}) => run(process.execPath, [CLI, ...args], options)

/** Starts a server program, and waits for the first loopback URL that it prints. */
export function startProgram(command, args, options = {}) {
  const child = spawn(command, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'pipe'], detached: true, ...options })
  // The whole group, since a launcher such as npm leaves its child behind.
  atEnd(() => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL'))
  let printed = ''
  return new Promise((done, fail) => {
    const watch = (chunk) => {
      printed += chunk
      const url = /https?:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(printed)?.[0]
      if (url) done({ url, child, printed: () => printed })
    }
    child.stdout.on('data', watch)
    child.stderr.on('data', watch)
    child.on('error', fail).on('close', () => fail(new Error(`${command} ended before it listened:\n${printed}`)))
  })
}

/** A logger that keeps its lines. */
export function memoryLogger() {
  const lines = []
  const at = (level) => (fields, message) => lines.push({ level, message, ...fields })
  return { lines, debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
}
