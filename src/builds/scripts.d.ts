// The build bundles what is handed to a build tool as its text.

declare module '*.gradle' {
  const text: string;
  export default text;
}

declare module '*.java' {
  const text: string;
  export default text;
}

declare module '*.scala' {
  const text: string;
  export default text;
}

declare module '*.txt' {
  const text: string;
  export default text;
}
