import { parseXml, XmlElement } from '@rgrove/parse-xml';

/** The untrimmed text of every element at a path such as `versioning/versions/version`. */
export function texts(xml: string | undefined, path: string) {
  const found = path
    .split('/')
    .reduce(
      (parents, name) =>
        parents.flatMap(
          ({ children }) => children.filter((node) => node instanceof XmlElement && node.name === name) as XmlElement[],
        ),
      [parseXml(xml ?? '').root as XmlElement],
    );
  return found.map(({ text }) => text);
}
