import { GRADLE } from '../support/gradle.js';
import { testOwnPublishing } from '../support/gradle-publishing.js';

testOwnPublishing(GRADLE[9]);
