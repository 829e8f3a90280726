// Makes a client and one call, then prints the processor milliseconds since the process began.
const [kind, wsdl, operation, endpoint] = process.argv.slice(2)

if (kind === 'castile') {
  const { createClient } = await import('castile')
  await (await createClient(wsdl, { endpoint })).$invoke(operation, {})
} else {
  const { default: soap } = await import('soap')
  await (await soap.createClientAsync(wsdl, { endpoint }))[`${operation}Async`]({})
}
const { user, system } = process.cpuUsage()
process.stdout.write(String((user + system) / 1000), () => process.exit())
