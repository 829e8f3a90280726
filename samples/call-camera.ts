// Calls a device as ONVIF cameras ask: SOAP 1.2 and a digest token, dated by the device's own wrong clock.
// Run: npx tsx samples/call-camera.ts
import { createClient } from 'castile'
import { wsSecurity } from 'castile/security'
import { publish } from 'castile/server'
import { cameraClock } from './secured/Clock.js'

const login = { username: 'admin', password: 'from the label' }

// The camera tells anyone the time, and asks for a token for all else.
const lookup = (username: string) => (username === login.username ? login.password : undefined)
const camera = await publish(new URL('secured/Camera.ts', import.meta.url), {
  security: wsSecurity({ usernameToken: lookup, now: cameraClock }),
})
const clock = await publish(new URL('secured/Clock.ts', import.meta.url))
const servers = [await camera.listen({ port: 0 }), await clock.listen({ port: 0 })]

const usernameToken = { ...login, digest: true }
const media = await createClient(`${servers[0].url}/Camera?wsdl`, { security: wsSecurity({ usernameToken }) })
await media.getSnapshotUri('main').catch((error: Error) => console.log('By our clock:', error.message))

const device = await createClient(`${servers[1].url}/Clock?wsdl`)
const skew = (await device.getSystemDateAndTime()).getTime() - Date.now()
const security = wsSecurity({ usernameToken, now: () => Date.now() + skew })
console.log("By the camera's clock:", await media.$with({ security }).getSnapshotUri('main'))

for (const { close } of servers) await close()
