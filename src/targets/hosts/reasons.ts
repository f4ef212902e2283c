// Nexus 3 and Clojars explain a refusal in the HTTP reason phrase. A rerun would not help, so each gets its own fix.

export const NEXUS_FIXES = {
  readOnly: 'Set its deployment policy to "Disable redeploy" or "Allow redeploy", or name another repository.',
  layout: 'Use a raw repository for this layout, or set the layout policy of this one to "Permissive".',
  contentType:
    'Turn off "Strict Content Type Validation" for this repository. If only signatures are refused, "signing: false" does too.',
};

interface KnownReason {
  pattern: RegExp;
  fix: string;
  /** True if a read gets this reason too, so that the fault is known before the first write. */
  showsOnRead?: boolean;
}

const KNOWN_REASONS: KnownReason[] = [
  {
    pattern: /^Repository not found/,
    fix: 'Correct the name after /repository/ in the URL, or create that repository.',
    showsOnRead: true,
  },
  {
    pattern: /^Repository version policy/,
    fix: 'Name a repository for releases in "repositoryUrl", and one for snapshots in "snapshotUrl".',
    showsOnRead: true,
  },
  { pattern: /is read-only/, fix: NEXUS_FIXES.readOnly },
  { pattern: /Invalid mavenPath/, fix: NEXUS_FIXES.layout },
  { pattern: /^Detected content type/, fix: NEXUS_FIXES.contentType },
  {
    pattern: /redeploying non-snapshots is not allowed/,
    fix: 'Clojars takes each file of a release once from each token. If an earlier run broke off, run again with a new deploy token.',
  },
];

export const knownReason = (reason: string): KnownReason | undefined =>
  KNOWN_REASONS.find(({ pattern }) => pattern.test(reason));
