import { RandomAccessReader } from 'yauzl';

export const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30, nameLengthAt: 26, extraLengthAt: 28 };
export const STORED = 0;

/** Serves yauzl's many small reads from bytes that a subclass keeps at hand. */
export abstract class WindowReader extends RandomAccessReader {
  /** Throws if the archive ends before them. */
  abstract bytesAt(position: number, length: number): Buffer;

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    try {
      const bytesRead = this.bytesAt(position, length).copy(buffer, offset);
      queueMicrotask(() => done(null, bytesRead));
    } catch (thrown) {
      done(thrown as Error);
    }
  }
}
