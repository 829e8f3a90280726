#!/usr/bin/env node
import { createRequire } from 'node:module'
import { Command, CommanderError } from 'commander'
import { addCall } from './commands/call.js'
import { addCheck } from './commands/check.js'
import { addDescribe } from './commands/describe.js'
import { addDiff } from './commands/diff.js'
import { addGateway } from './commands/gateway.js'
import { addHash } from './commands/hash.js'
import { addMock } from './commands/mock.js'
import { addOpenApi } from './commands/openapi.js'
import { addPull } from './commands/pull.js'
import { addScaffold } from './commands/scaffold.js'
import { addServe } from './commands/serve.js'
import { addTypes } from './commands/types.js'
import { addUi } from './commands/ui.js'
import { addWsdl } from './commands/wsdl.js'
import { EXIT, endWithReader, reportError } from './output.js'

const program = new Command('castile')
  .description('Publish TypeScript classes as SOAP services, and call any WSDL.')
  .version(createRequire(import.meta.url)('../../package.json').version)
  .showHelpAfterError('Add --help to see what the command takes.')
  .exitOverride()
  .addHelpText('after', '\nExit status: 0 for success, 1 for a fault or a finding, 2 for wrong usage.')
for (const add of [
  addServe,
  addWsdl,
  addScaffold,
  addTypes,
  addDescribe,
  addCall,
  addUi,
  addPull,
  addCheck,
  addMock,
  addDiff,
  addGateway,
  addOpenApi,
  addHash,
])
  add(program)

endWithReader()

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage
  else reportError(error)
})
