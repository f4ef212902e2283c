import { withoutComments } from '../comments.js';

export interface SbtProject {
  /** Relative to build.sbt. */
  folder: string;
  isSkipped: boolean;
  /** Binary versions, as in the names of artifacts. Empty unless they are written out. */
  scalaVersions: string[];
}

export interface SbtBuild {
  /** The root first. */
  projects: SbtProject[];
  /** Those that define projects whose folders only sbt knows. */
  unreadableLines: number[];
}

const SKIP = /(?:publish\s*\/\s*skip|skip\s+in\s+publish)\s*:=\s*(true|false)/;

export function skipsPublishing(script: string): boolean | undefined {
  const value = SKIP.exec(withoutComments(script))?.[1];
  return value === undefined ? undefined : value === 'true';
}

function scalaVersionsIn(settings: string, script: string): string[] | undefined {
  const list = /crossScalaVersions\s*:=\s*(?:Nil|(?:Seq|List)\(([^()]*)\))/.exec(settings);
  if (!list) return undefined;
  return (list[1]?.match(/"[^"]*"|\w+/g) ?? []).flatMap((item) => {
    const literal = item.startsWith('"')
      ? item
      : new RegExp(String.raw`val\s+${item}\s*=\s*("[^"]*")`).exec(script)?.[1];
    return /^"(2\.\d+|3)\./.exec(literal ?? '')?.[1] ?? [];
  });
}

/** Reads what a build.sbt states literally. */
export function readSbtBuild(source: string): SbtBuild {
  const script = withoutComments(source);
  // A statement goes on for as long as its lines are indented, or start with a dot or a closing bracket.
  const statements = script.split(/\n(?=[^\s.)}])/);
  const isDefinition = (statement: string): boolean => /^(lazy\s+)?val\s/.test(statement);
  const bare = statements.filter((statement) => !isDefinition(statement));
  const shared = bare.filter((statement) => /ThisBuild/.test(statement)).join('\n');
  const withSharedSettings = (statement: string): string => {
    const used = statements.filter((other) => {
      const name = /^(?:lazy\s+)?val\s+(\w+)[^=]*=\s*(?:Seq|List|Def\.settings)\b/.exec(other)?.[1];
      return name !== undefined && new RegExp(String.raw`\b${name}\b`).test(statement);
    });
    return [statement, ...used].join('\n');
  };
  const settings = new Map([['.', bare.join('\n')]]);
  for (const statement of statements) {
    const name = /^(?:lazy\s+)?val\s+`?([\w-]+)`?[^=]*=\s*\(?\s*[pP]roject\b/.exec(statement)?.[1];
    if (name === undefined) continue;
    const folder = /\bfile\(\s*"(?:\.\/)?([^"]*)"/.exec(statement)?.[1] ?? name;
    settings.set(folder || '.', `${withSharedSettings(statement)}\n${settings.get(folder || '.') ?? ''}`);
  }
  const projects = [...settings].map(([folder, own]) => ({
    folder,
    isSkipped: skipsPublishing(own) ?? skipsPublishing(shared) ?? false,
    scalaVersions:
      scalaVersionsIn(own, script) ??
      (own.includes('crossScalaVersions') ? [] : (scalaVersionsIn(shared, script) ?? [])),
  }));
  const unreadableLines = script
    .split('\n')
    .flatMap((line, index) =>
      /^(?!\s*import\b).*?\b([cC]rossProject\s*\(|projectMatrix\b)/.test(line) ? index + 1 : [],
    );
  return { projects, unreadableLines };
}
