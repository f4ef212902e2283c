import { describe } from 'vitest';
import { DEBIAN_GRADLE, GRADLE } from '../support/gradle.js';
import { testOwnPublishing } from '../support/gradle-publishing.js';

describe.each([DEBIAN_GRADLE, GRADLE[8]])('Gradle %s', (version) => testOwnPublishing(version));
