/** Blanks the comments of a Groovy, Kotlin or Scala script, keeping every offset. */
export function withoutComments(script: string): string {
  return script.replace(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, (token) =>
    token.startsWith('/') ? token.replace(/[^\n]/g, ' ') : token,
  );
}
