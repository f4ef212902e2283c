import type { Place } from '../../core/diagnostics.js';
import type { Credentials, HttpResponse } from '../http/types.js';

/** What a bucket says in the XML of an error. */
export interface BucketFault {
  /** Such as `NoSuchKey`. Absent if the answer is not a bucket's. */
  code?: string;
  message?: string;
  region?: string;
}

/** A fault that a setting causes, so that running the command again would not help. */
export interface Diagnosis {
  kind: 'credentials' | 'address';
  fix: string;
  place?: Place;
}

/** The differences between S3 and Cloud Storage. Both take GET and PUT, and describe their errors in the same XML. */
export interface BucketService {
  /** The HTTP address of the repository. */
  url: string;
  credentials?: Credentials;
  /** The header that holds an object's version. */
  versionHeader: string;
  /** The headers that let a write pass only if there is no such object. */
  ifAbsent: Record<string, string>;
  /** The headers that let a write pass only if the object still has this version. */
  ifVersion(version: string): Record<string, string>;
  /** True for Amazon's or Google's own server. Any other may be an imitation that ignores conditions. */
  isOfficial: boolean;
  diagnose(fault: BucketFault, response: HttpResponse): Diagnosis | undefined;
}
