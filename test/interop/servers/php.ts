import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startProgram } from '../../support/resources.js'
import { workFolder } from './driver.js'
import { ourWsdl } from './our-wsdl.js'

/** Starts PHP's SoapServer on our WSDL of the scenario, and gives the URL at which PHP serves that. */
export async function startPhp({ style = 'document', soap = '1.1' } = {}) {
  const cwd = workFolder('php')
  // By default PHP writes a double with 14 digits.
  const php = ['-d', 'precision=17', '-S', '127.0.0.1:0', 'echo.php']
  const { url } = await startProgram('php', php, { cwd, env: { ...process.env, STYLE: style } })
  writeFileSync(join(cwd, 'Echo.wsdl'), ourWsdl({ style, soap }, url))
  return `${url}/?wsdl`
}
