import { append, ContractError } from '../../base/index.js'
import { readTextFile } from '../../transport/index.js'
import type { ServiceMetadata } from '../metadata.js'
import type ts from '../source/compiler.js'
import { findSourceFiles, findTsconfig } from '../source/files.js'
import { createProgram } from '../source/program.js'
import { readServices } from './services.js'

/**
 * Reads the service classes in files and folders, without running them.
 *
 * @example
 * for (const { name, path } of extractServices('services')) console.log(name, path)
 */
export function extractServices(paths: string | string[]): ServiceMetadata[] {
  const projects = new Map<string | undefined, string[]>()
  for (const file of findSourceFiles([paths].flat())) {
    const tsconfig = findTsconfig(file)
    append(projects, tsconfig, file)
  }
  const services = [...projects].flatMap(([tsconfig, files]) => readProject(files, tsconfig))
  refuseDuplicates(services, 'name')
  refuseDuplicates(services, 'path')
  return services
}

function readProject(files: string[], tsconfig: string | undefined): ServiceMetadata[] {
  const quick = createProgram(files, tsconfig, 'quick')
  try {
    return readFaithfully(quick, files)
  } catch (error) {
    if (!(error instanceof ContractError)) throw error
    // Whatever the quick program lacks is refused, never guessed, so only an error needs the full program.
    return readFaithfully(createProgram(files, tsconfig, 'full'), files)
  }
}

/** The compiler reads a byte that is not UTF-8 as U+FFFD. That is harmless in a comment, but not in a contract. */
function readFaithfully(program: ts.Program, files: string[]): ServiceMetadata[] {
  const services = readServices(program, files)
  const damaged = program.getSourceFiles().filter(({ text }) => text.includes('\uFFFD'))
  if (damaged.length > 0 && JSON.stringify(services).includes('\uFFFD'))
    for (const { fileName } of damaged) readTextFile(fileName)
  return services
}

function refuseDuplicates(services: ServiceMetadata[], key: 'name' | 'path'): void {
  const seen = new Map<string, ServiceMetadata>()
  for (const service of services) {
    const first = seen.get(service[key])
    if (first) {
      const problem = `the service ${key} ${service[key]} is already taken at ${first.file}:${first.line}`
      throw new ContractError(problem, service)
    }
    seen.set(service[key], service)
  }
}
