// OpenTelemetry spans and metrics, for clients and servers.
export { CallSpan, requireTelemetry } from './call-span.js'
