import type { ProgressEvent } from '../index.js';

/** Shows the events of one run. */
export interface ProgressView {
  show(event: ProgressEvent): void;
  close(): Promise<void>;
}
