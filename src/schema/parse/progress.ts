import { ContractError } from '../../base/index.js'
import type { XmlElement } from '../../xml/index.js'
import { type Declaration, throwContractError } from './declaration.js'
import { DEEPEST_DEFINITION, tooDeep } from './extent.js'

const IN_PROGRESS = Symbol('in progress')

/** Parses each declaration once, however many refer to it, and refuses a cycle or a chain that is too long. */
export class Progress {
  private readonly outcomes = new Map<Declaration, unknown>()
  private depth = 0

  once<Parsed>(declaration: Declaration, parse: () => Parsed): Parsed {
    const { node, name } = declaration
    if (!this.outcomes.has(declaration)) this.attempt(declaration, parse)
    const outcome = this.outcomes.get(declaration)
    if (outcome === IN_PROGRESS)
      throwContractError(node, `the ${node.local} ${name.local} is defined in terms of itself`)
    if (outcome instanceof ContractError) throw outcome
    return outcome as Parsed
  }

  within<Parsed>(node: XmlElement, parse: () => Parsed): Parsed {
    if (this.depth > DEEPEST_DEFINITION) throwContractError(node, tooDeep(`what uses this ${node.local}`))
    this.depth++
    try {
      return parse()
    } finally {
      this.depth--
    }
  }

  private attempt(declaration: Declaration, parse: () => unknown): void {
    this.outcomes.set(declaration, IN_PROGRESS)
    try {
      this.outcomes.set(declaration, this.within(declaration.node, parse))
    } catch (error) {
      this.outcomes.delete(declaration)
      if (!(error instanceof ContractError)) throw error
      this.outcomes.set(declaration, error)
    }
  }
}
