/** The Jarbird Gradle plugin keeps a named repository's settings under this prefix. */
export const jarbirdPrefix = (name: string | undefined): string =>
  `repository.artifactory${name === undefined ? '' : `.${name}`}`;
