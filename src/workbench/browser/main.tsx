// The workbench's page. scripts/build-page.mjs bundles it from here; ../protocol.ts has what it asks its server.
import { render } from 'preact'
import { settings } from './address.js'
import { startWorkbench } from './state/contract.js'
import { App } from './views/app.js'
import { ServiceList } from './views/service-list.js'

if (!settings.services) startWorkbench()
const root = document.body.appendChild(document.createElement('div'))
render(settings.services ? <ServiceList services={settings.services} /> : <App />, root)
