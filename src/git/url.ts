interface GitAddress {
  /** The host. It has a port only if the URL is HTTP, since an SSH port says nothing of the web server. */
  host: string;
  /** The repository's path, without `.git`. */
  path: string;
}

/** Reads `https://host/path.git`, `ssh://git@host:22/path` and `git@host:path`, also after `scm:git:`. Credentials are dropped. */
export function parseGitUrl(url: string | undefined): GitAddress | undefined {
  const pattern =
    /^(?:scm:git:)?(?:(\w+):\/\/)?(?:[^/]*@)?([\w-]+(?:\.[\w-]+)+)(:\d+(?=\/))?[:/]\/?(.+?)(?:\.git)?\/*$/;
  const [, scheme, name, port = '', path] = pattern.exec(url ?? '') ?? [];
  if (!name || !path) return undefined;
  const host = name.toLowerCase().replace(/^(ssh|www)\.(?=github\.com$)/, '');
  return { host: scheme?.startsWith('http') ? host + port : host, path };
}
