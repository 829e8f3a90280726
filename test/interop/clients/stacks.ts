import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { folderWith, output } from '../../support/resources.js'

const driver = (name) => join(import.meta.dirname, name)
export const jars = (...names) => names.map((name) => `/usr/share/java/${name}.jar`).join(':')
const AXIS = jars(
  ...['axis', 'axis-jaxrpc', 'axis-saaj', 'commons-logging', 'commons-discovery', 'wsdl4j'],
  ...['javax.activation', 'javax.mail'],
)
const GSOAP = '/usr/share/gsoap'
// These programs are short-lived, so a quick start matters more than peak speed.
const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC']

/** A fresh folder, and a way to run programs in it with no proxy settings. */
export function workshop(files = {}) {
  const cwd = folderWith(files)
  const env = { PATH: process.env.PATH, HOME: cwd, LC_ALL: 'C.UTF-8' }
  return { cwd, exec: (command, ...args) => output(command, args, { cwd, env }) }
}

export async function runJava({ cwd, exec }, classPath, sources, args) {
  const generated = readdirSync(cwd, { recursive: true }).filter((name) => name.endsWith('.java'))
  const flags = [...QUICK_JVM.map((flag) => `-J${flag}`), '-nowarn', '-proc:none', '-cp', classPath, '-d', '.']
  await exec('javac', ...flags, ...generated, ...sources)
  return exec('java', ...QUICK_JVM, '-cp', `${classPath}:.`, ...args)
}

/** Generates Axis's stubs from a WSDL, compiles them with `sources`, and runs the class and arguments in `args`. */
export async function runAxisClient(wsdl, sources, args) {
  const shop = workshop()
  await shop.exec('java', ...QUICK_JVM, '-cp', AXIS, 'org.apache.axis.wsdl.WSDL2Java', wsdl)
  return runJava(shop, AXIS, sources, args)
}

export const axis = ({ wsdl, args }) =>
  runAxisClient(wsdl, [driver('Driver.java'), driver('AxisDriver.java')], ['AxisDriver', ...args])

export async function jaxWs({ wsdl, args }) {
  const shop = workshop()
  await shop.exec('wsimport', '-quiet', '-extension', '-Xnocompile', wsdl)
  const sources = [driver('Driver.java'), driver('JaxWsDriver.java')]
  return runJava(shop, jars('jaxws-rt'), sources, ['JaxWsDriver', ...args])
}

export async function mono({ wsdl, soap, args }) {
  const { cwd, exec } = workshop()
  await exec('wsdl', '-nologo', `-protocol:${soap === '1.2' ? 'Soap12' : 'Soap'}`, '-out:Proxy.cs', wsdl)
  // An attribute on the proxy's method is .NET's way to use a header that the contract does not declare.
  const header = '[System.Web.Services.Protocols.SoapHeader("trace", Direction=SoapHeaderDirection.InOut)]'
  const proxy = readFileSync(join(cwd, 'Proxy.cs'), 'utf8').replace('public double add(', `${header} $&`)
  writeFileSync(join(cwd, 'Proxy.cs'), `using System.Web.Services.Protocols;\n${proxy.trimStart()}`)
  await exec('mcs', '-r:System.Web.Services', '-out:Driver.exe', driver('Driver.cs'), 'Proxy.cs')
  return exec('mono', 'Driver.exe', ...args)
}

export async function gsoap({ wsdl, style, args }) {
  // The default, time_t, has no fractions of a second.
  const { cwd, exec } = workshop({
    'typemap.dat':
      'ns = "http://example.com/echo"\nxsd__dateTime = #import "custom/struct_timeval.h" | xsd__dateTime\n',
  })
  await exec('wsdl2h', '-o', 'echo.h', wsdl)
  appendFileSync(join(cwd, 'echo.h'), 'mutable struct SOAP_ENV__Header { char *ns__Trace; };\n')
  await exec('soapcpp2', '-C', '-L', '-x', `-I${GSOAP}/import:${GSOAP}`, 'echo.h')
  const library = (await exec('pkg-config', '--cflags', '--libs', 'gsoap++')).trim().split(/\s+/)
  const flags = ['-std=c++20', '-I.', `-I${GSOAP}`, ...(style === 'document' ? ['-DWRAPPED'] : [])]
  await exec('g++', ...flags, driver('driver.cpp'), ...library)
  return exec('./a.out', ...args)
}

export const php = ({ style, args }) => workshop().exec('php', driver('driver.php'), style, ...args)
export const zeep = ({ args }) => workshop().exec('/usr/bin/python3', driver('driver.py'), ...args)
export const npmSoap = ({ args }) => workshop().exec(process.execPath, driver('driver.mjs'), ...args)
