import { spawn } from 'node:child_process'
import { chmodSync, cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { beforeAll, expect, it } from 'vitest'
import { guardedByApache } from '../support/apache.js'
import { ECHO_REPLY, ECHO_WSDL, untilListening } from '../support/echo.js'
import { atEnd, folderWith, freePort, httpServer, output, ROOT } from '../support/resources.js'

const PROGRAM = `import { createClient } from 'castile'
  const [wsdl, endpoint, service] = process.argv.slice(2)
  const calls = createClient(wsdl, { endpoint, auth: { type: 'negotiate', service } }).then((ws) => Promise.all([ws.echo(1), ws.echo(1)]))
  console.log(await calls.then(String, ({ message }) => message))`
const cwd = folderWith({ 'package.json': '{}', 'call.mjs': PROGRAM })
const kerberos = {
  KRB5_CONFIG: `${cwd}/krb5.conf`,
  KRB5_KDC_PROFILE: `${cwd}/krb5.conf`,
  KRB5CCNAME: `FILE:${cwd}/tickets`,
  KRB5RCACHEDIR: `${cwd}/replays`,
  KRB5_KTNAME: `${cwd}/http.keytab`,
}
const env = { ...process.env, ...kerberos, PATH: `${process.env.PATH}:/usr/sbin` }
const call = async (args, more = {}) =>
  (await output(process.execPath, ['call.mjs', ...args], { cwd, env: { ...env, ...more } })).trim()

async function startKdc() {
  const address = `127.0.0.1:${await freePort()}`
  const switchedOff = ['dns_lookup_kdc', 'dns_lookup_realm', 'dns_uri_lookup', 'dns_canonicalize_hostname', 'rdns']
  const realm = [
    ...['kdc', 'kdc_listen', 'kdc_tcp_listen'].map((name) => `${name} = ${address}`),
    `database_name = ${cwd}/principals`,
    `key_stash_file = ${cwd}/stash`,
  ]
  const lines = [
    '[libdefaults]',
    'default_realm = TEST',
    'qualify_shortname = ""',
    ...switchedOff.map((name) => `${name} = false`),
    '[realms]',
    'TEST = {',
    ...realm,
    '}',
    '',
  ]
  writeFileSync(kerberos.KRB5_CONFIG, lines.join('\n'))
  await output('kdb5_util', ['create', '-s', '-P', 'master'], { env })
  for (const query of [
    'addprinc -pw secret ann',
    'addprinc -randkey HTTP/localhost',
    `ktadd -k ${kerberos.KRB5_KTNAME} HTTP/localhost`,
  ])
    await output('kadmin.local', ['-q', query], { env })
  const kdc = spawn('krb5kdc', ['-n'], { env, stdio: 'ignore' })
  atEnd(() => kdc.kill())
  await untilListening(Number(address.split(':')[1]))
  await output('kinit', ['ann'], { env, input: 'secret\n' })
}

/** The package is native, so it is no dependency of ours. It goes beside a copy of Castile, as a user has it. */
async function installBeside() {
  await output('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', 'kerberos@7'], {
    cwd,
    env: { ...env, npm_config_build_from_source: 'true' },
  })
  for (const name of ['package.json', 'dist'])
    cpSync(`${ROOT}/${name}`, `${cwd}/node_modules/castile/${name}`, { recursive: true })
  symlinkSync(`${ROOT}/node_modules`, `${cwd}/node_modules/castile/node_modules`)
}

let endpoint = ''
beforeAll(async () => {
  await Promise.all([startKdc(), installBeside()])
  mkdirSync(kerberos.KRB5RCACHEDIR)
  for (const path of [cwd, kerberos.KRB5RCACHEDIR, kerberos.KRB5_KTNAME]) chmodSync(path, 0o777)
  const rules = 'AuthType GSSAPI\nAuthName Orders\nGssapiAllowedMech krb5'
  const origin = await guardedByApache({ modules: ['auth_gssapi'], files: {}, rules, variables: () => kerberos })
  endpoint = `${origin.replace('127.0.0.1', 'localhost')}/orders`
})

it('Apache takes our tickets from a real KDC, for the WSDL and for calls side by side', async () => {
  expect(await call([`${endpoint}?wsdl`, endpoint])).toBe('1,1')
})

it('says how to get a ticket, and how to name another principal', async () => {
  expect(await call([ECHO_WSDL, endpoint], { KRB5CCNAME: `FILE:${cwd}/none` })).toContain('kinit gets a ticket')
  const byAddress = endpoint.replace('localhost', '127.0.0.1')
  expect(await call([ECHO_WSDL, byAddress])).toMatch(/no ticket for HTTP@127.0.0.1.*auth.service/)
  expect(await call([ECHO_WSDL, byAddress, 'HTTP@localhost'])).toBe('1,1')
})

it('refuses an answer whose proof is not that of the service', async () => {
  const other = await httpServer((_, response) =>
    response.setHeader('www-authenticate', 'Negotiate AAAA').end(ECHO_REPLY),
  )
  expect(await call([ECHO_WSDL, other, 'HTTP@localhost'])).toContain('does not prove that it is HTTP@localhost')
})
