import { test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { bareNode, medians, report, time, times } from './measure.js';

test('start-up', async () => {
  const project = sandbox().copyExample('layered');
  const { node, print } = await medians(31, {
    node: bareNode(project),
    print: () => project.succeed('-C render print-effective-pom'),
  });
  report('Start-up, median of 31', {
    'bare node': time(node),
    'print-effective-pom': `${time(print)}, ${times(print / node)} bare node`,
  });
});
