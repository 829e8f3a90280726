export function koaApplication(): typeof import('koa')
export function koaRouter(): typeof import('@koa/router', { with: { 'resolution-mode': 'import' }}).Router
export function pino(): typeof import('pino').pino
