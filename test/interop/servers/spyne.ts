import { join } from 'node:path'
import { startProgram } from '../../support/resources.js'

/** Starts spyne, which validates each request against its schema, and gives the URL of its WSDL. */
export async function startSpyne({ soap = '1.1' } = {}) {
  const { url } = await startProgram('/usr/bin/python3', [join(import.meta.dirname, 'spyne/echo.py'), soap])
  return `${url}/?wsdl`
}
