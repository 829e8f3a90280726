const THREE_HOURS = 3 * 3_600_000

export const cameraClock = (): Date => new Date(Date.now() - THREE_HOURS)

/** @service { "soapVersion": "1.2" } */
export class Clock {
  /** @remote */
  getSystemDateAndTime(): Date {
    return cameraClock()
  }
}
