import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { EXIT, print, printJson } from './output.js'

interface Outcome {
  file: string
  status: 'written' | 'current' | 'stale' | 'missing'
}

/** Writes a file, or only says whether it has this text. */
export function writeOrCheck(file: string, text: string, onlyCheck = false): Outcome {
  if (!onlyCheck) {
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, text)
    return { file, status: 'written' }
  }
  if (!existsSync(file)) return { file, status: 'missing' }
  // Git may have changed the line ends.
  return { file, status: readFileSync(file, 'utf8').replaceAll('\r\n', '\n') === text ? 'current' : 'stale' }
}

export function report(files: Outcome[], asJson = false): void {
  if (files.some(({ status }) => status === 'missing' || status === 'stale')) process.exitCode = EXIT.finding
  if (asJson) printJson(files)
  else for (const { file, status } of files) print(status === 'written' ? file : `${file} is ${status}`)
}
