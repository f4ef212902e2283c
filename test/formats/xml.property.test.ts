import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DeployerError, effectivePom } from '../../src/index.js';
import { COORDINATES, sandbox } from '../support/sandbox.js';
import { texts } from '../support/xml.js';

const tricky = fc.constantFrom(
  '<',
  '>',
  '&',
  '&amp;',
  ']]>',
  '<!--',
  '-->',
  '"',
  "'",
  '\r',
  '\r\n',
  '\t',
  ' ',
  '🚀',
  'é',
  '${x}',
  '\u0085',
);
const anyText = fc
  .array(fc.oneof(tricky, fc.string({ unit: 'binary', maxLength: 4 })), { maxLength: 12 })
  .map((parts) => `x${parts.join('')}`);
const fitsXml = (text: string) => /^[\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]*$/u.test(text);

test('any text survives the trip into XML and back, or is refused because XML cannot hold it', async () => {
  const project = sandbox({ 'pom.yaml': `${COORDINATES}description: \${env.TEXT}\nproperties: {p: "\${env.TEXT}"}` });
  const property = fc.asyncProperty(anyText, async (text) => {
    const result = effectivePom({ ...project.options, env: { ...project.env, TEXT: text }, explain: true });
    if (!fitsXml(text)) {
      await expect(result).rejects.toThrow(DeployerError);
      return;
    }
    const { xml } = await result;
    expect([...texts(xml, 'description'), ...texts(xml, 'properties/p')]).toEqual([text, text]);
  });
  await fc.assert(property, { seed: 20262, numRuns: 500, examples: [['x\u0001'], ['x\uD800']] });
});
