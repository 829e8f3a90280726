// The answers file of `castile mock`: reads it, gives each problem its line, and follows its changes.
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { parse, type ValueNode } from '@humanwhocodes/momoa'
import { isPlainObject, lazy, messageOf, type OptionPath } from '../base/index.js'
import { asPublicError, OWN_JSON_LIMITS, parseJson } from '../codec/index.js'
import { AnswerError, type Responder } from '../testing/index.js'
import { decodeText } from '../transport/index.js'
import { print, warn } from './output.js'

/** An editor's save is several changes in a row. */
const QUIET_MS = 100

/** The line of the deepest step that the text has. Of a repeated key the last counts, as it does for the value. */
function lineOf(node: ValueNode, [step, ...rest]: OptionPath, line = node.loc.start.line): number {
  const child =
    node.type === 'Object'
      ? node.members.findLast(({ name }) => name.type === 'String' && name.value === step)
      : node.type === 'Array' && typeof step === 'number'
        ? node.elements[step]
        : undefined
  return child ? lineOf(child.value, rest, child.loc.start.line) : line
}

/** Gives a mock the answers in a file. It prints warnings, and throws an error that starts with the file and the line. */
export function loadAnswers(file: string, responder: Responder): void {
  let text = ''
  // Positions are worked out only where there is something to report.
  const root = lazy(() => parse(text).body)
  function placeOf(error: unknown): string {
    try {
      const node = text ? root() : undefined
      return node && error instanceof AnswerError ? `${file}:${lineOf(node, error.path)}` : file
    } catch (syntaxError) {
      const { line } = syntaxError as { line?: number }
      return line ? `${file}:${line}` : file
    }
  }
  try {
    text = decodeText(readFileSync(file))
    // A repeated key is only a warning, since `JSON.parse` takes such a file too.
    const answers = parseJson(text, OWN_JSON_LIMITS, (problem) => warn(`${file}: ${problem}, and the last one is used`))
    if (!isPlainObject(answers)) throw new TypeError('It must hold a JSON object, with a result for each operation')
    const report = (problem: AnswerError): void => warn(`warning: ${placeOf(problem)}: ${problem.message}`)
    responder.setAnswers(answers, report, dirname(resolve(file)))
  } catch (error) {
    throw new Error(`${placeOf(error)} cannot be used: ${messageOf(asPublicError(error))}`)
  }
}

/** Loads the file again after each change. Resolves once changes are seen. */
export async function watchAnswers(file: string, responder: Responder): Promise<void> {
  const { watch } = await import('chokidar')
  function reload(): void {
    try {
      loadAnswers(file, responder)
      print(`Reloaded ${file}`)
    } catch (error) {
      warn(`error: ${messageOf(error)}\nThe last good answers are still in use.`)
    }
  }
  let timer: NodeJS.Timeout | undefined
  function changed(): void {
    clearTimeout(timer)
    timer = setTimeout(reload, QUIET_MS)
  }
  // The folder is watched, since many editors save by replacing the file.
  const wanted = [resolve(file), dirname(resolve(file))]
  const watcher = watch(wanted[1], { ignored: (path) => !wanted.includes(resolve(path)), ignoreInitial: true })
    .on('add', changed)
    .on('change', changed)
    .on('error', (error) => warn(`Cannot watch for changes: ${messageOf(error)}`))
  await new Promise<void>((ready) => watcher.once('ready', ready))
}
