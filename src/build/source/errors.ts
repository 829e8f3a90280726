import { resolve } from 'node:path'
import { ContractError } from '../../base/index.js'
import { isXmlName } from '../xml-text.js'
import ts from './compiler.js'

export function placeOf(node: ts.Node): { file: string; line: number } {
  const source = node.getSourceFile()
  // A declaration starts at its decorators, but a reader looks for its name.
  const start = (ts.getNameOfDeclaration(node as ts.Declaration) ?? node).getStart()
  return { file: resolve(source.fileName), line: source.getLineAndCharacterOfPosition(start).line + 1 }
}

export function failAt(node: ts.Node, problem: string): never {
  throw new ContractError(problem, placeOf(node))
}

export function requireXmlName(name: string, node: ts.Node): string {
  return isXmlName(name) ? name : failAt(node, `${JSON.stringify(name)} is not an XML name; rename it`)
}
