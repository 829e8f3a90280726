/** @service { "soapVersion": "1.2" } */
export class Camera {
  /** @remote */
  getSnapshotUri(profile: string): string {
    return `/snapshots/${encodeURIComponent(profile)}.jpg`
  }
}
