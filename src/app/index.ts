// publish and gateway, which put the server, the routes and the explorer together.
export { type App, createApp } from './app.js'
export { type Gateway, type GatewayOptions, gateway } from './gateway.js'
export { publish } from './publish.js'
