/** A pull request on a forge, which is a service that hosts git repositories: GitHub or Gitea. */
export interface PullRequest {
  number: number;
  url: string;
  title: string;
  body: string;
  /** The last commit of the pull request's branch. */
  head: string;
  /** Once it is merged: the merge commit, the squashed commit, or the last rebased one. */
  mergeCommit?: string;
}

export type PullRequestText = Pick<PullRequest, 'title' | 'body'>;

/** A rule that would refuse a push to a branch. `reason` is a clause, such as "it is locked". */
export interface Protection {
  reason: string;
  /** False where the forge does not say whether the rule holds for this account. */
  isCertain: boolean;
}

/** What a release needs of GitHub or Gitea beyond git. Only branches of the repository itself count, not of its forks. */
export interface Forge {
  name: 'GitHub' | 'Gitea';
  /** The setting that gives the token. */
  tokenKey: string;
  /** Refuses a token that cannot write to the repository. */
  requireWriteAccess(): Promise<void>;
  protectionOf(branch: string): Promise<Protection | undefined>;
  findOpen(head: string, base: string): Promise<PullRequest | undefined>;
  /** The merged pull requests, newest first. */
  findMerged(head: string, base: string): Promise<PullRequest[]>;
  open(head: string, base: string, text: PullRequestText): Promise<PullRequest>;
  update(number: number, text: PullRequestText): Promise<void>;
}
