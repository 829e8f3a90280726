import { isIPv6 } from 'node:net'

/** One name for the addresses of one caller. A single IPv6 machine has a whole /64 network to choose from. */
export function networkOf(address = ''): string {
  const ipv4 = /^(?:::ffff:)?([\d.]+)(?::\d+)?$/i.exec(address)?.[1]
  if (ipv4 || !isIPv6(address)) return ipv4 ?? address
  const [head, tail = []] = address
    .split('%')[0]
    .split('::')
    .map((half) => (half ? half.split(':') : []))
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail]
  const network = groups.slice(0, 4).map((group) => Number.parseInt(group, 16).toString(16))
  return `${network.join(':')}::/64`
}
