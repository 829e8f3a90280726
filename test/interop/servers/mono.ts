import { output, startProgram } from '../../support/resources.js'
import { workFolder } from './driver.js'

/** Starts an ASP.NET service on Mono, and gives the URL of its WSDL, which has a port for each SOAP version. */
export async function startMono({ style = 'document' } = {}) {
  const cwd = workFolder('mono', { 'Echo.asmx': '<%@ WebService Class="Echo" %>', 'bin/.keep': '' })
  const symbol = style.toUpperCase().replace('-', '_')
  const flags = ['-r:System.Web', '-r:System.Web.Services']
  await output('mcs', [...flags, '-out:bin/Host.exe', 'Host.cs'], { cwd })
  await output('mcs', [...flags, `-define:${symbol}`, '-target:library', '-out:bin/Echo.dll', 'Echo.cs'], { cwd })
  const { url } = await startProgram('mono', ['bin/Host.exe'], { cwd, env: { ...process.env, TMPDIR: cwd } })
  return `${url}/Echo.asmx?wsdl`
}
