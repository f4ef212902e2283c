import type { QuotaUse } from '../targets/target.js';

export const quotaLines = ({ quota }: { quota?: QuotaUse }): string[] =>
  quota ? [quota.summary, ...quota.savings.map((saving) => `  ${saving}.`)] : [];
