// The scripts that deployer hands to a build tool are bundled as text.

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
