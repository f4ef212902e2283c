/** The build bundles a Gradle script as its text. */
declare module '*.gradle' {
  const text: string;
  export default text;
}
