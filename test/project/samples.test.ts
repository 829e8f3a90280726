import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { output, ROOT } from '../support/resources.js'

/** What each sample must print. */
const SAMPLES = {
  'call-camera.ts': /By our clock: .*By the camera's clock: \/snapshots\/main.jpg/s,
  'call-legacy-service.ts': /SKU: '0042', IN_STOCK: 17.*BIN: 'A-1', FULL: true/s,
  'gateway.ts': /200 .*"SKU":"0042".*400 .*"path":"/s,
  'lambda.ts': /200 .*>15</s,
  'telemetry.ts': /^SERVER CalculatorService\/add (\w+)\nCLIENT CalculatorService\/add \1$/m,
  'open-telemetry.ts': /Calculator\/add.*'http.response.status_code': 200/s,
  'publish-and-call.ts': /5 \+ 10 = 15.*user2@example\.com.*Method not found/s,
  'send-invoice.ts':
    /<Invoice xmlns="urn:example:invoice"><sale.*\d-03:00<.*Findings: \[\].*CN=office.example.*seller: 'CN=Corner Shop'.*Changed: .*changed/s,
  'signed-call.ts': /12.50 paid to NL02\w+, signed by CN=Shop.*Unsigned: /s,
  'test-with-fake.ts': /pass 2.*fail 0/s,
  'upload-large-file.ts': /bytes: 50000000,/,
  'use-generated-types.ts': /count: 17n, bins: \[ 'north' \].*count: 0n, bins: \[\]/s,
}

it('knows every sample', () => {
  expect(readdirSync(join(ROOT, 'samples')).filter((name) => name.endsWith('.ts'))).toEqual(Object.keys(SAMPLES).sort())
})

it.each(Object.entries(SAMPLES))('runs %s', async (name, printed) => {
  expect(await output(process.execPath, ['--import', 'tsx', join('samples', name)])).toMatch(printed)
})
