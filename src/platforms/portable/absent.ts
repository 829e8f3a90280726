// Stands in for the modules behind the options that `checkPlatform` refuses, so nothing here is ever called.
export const CallSpan = undefined
export const requireTelemetry = undefined
