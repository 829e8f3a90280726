import { mkdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { folderWith, output, startProgram } from '../../support/resources.js'

const CLASS_PATH = '/usr/share/java/jaxws-rt.jar:out'
const ECHO = join(import.meta.dirname, 'jaxws/Echo.java')

/** Starts the JAX-WS reference implementation, and gives the URL of its WSDL. It has no `rpc-encoded`. */
export async function startJaxWs({ style = 'document', soap = '1.1', file = ECHO } = {}) {
  const name = basename(file, '.java')
  const mainClass = `${name.toLowerCase()}.${name}`
  const source = readFileSync(file, 'utf8')
    .replace('Style.DOCUMENT', `Style.${style.toUpperCase()}`)
    .replace('SOAP11', `SOAP${soap.replace('.', '')}`)
  const cwd = folderWith({ [basename(file)]: source })
  mkdirSync(join(cwd, 'wsdl'))
  const options = { cwd, env: { ...process.env, JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1' } }
  await output('javac', ['-cp', CLASS_PATH, '-d', 'out', basename(file)], options)
  const wsdl = soap === '1.2' ? ['-extension', '-wsdl:Xsoap1.2'] : ['-wsdl']
  await output('wsgen', [...wsdl, '-r', 'wsdl', '-cp', 'out', '-d', 'out', mainClass], options)
  const java = ['-Dcom.sun.xml.ws.monitoring.endpoint=false', '-cp', CLASS_PATH, mainClass]
  return `${(await startProgram('java', java, options)).url}/${name}?wsdl`
}
