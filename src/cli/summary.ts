import { groupBy, sum, unique } from '../core/collections.js';
import { count, formatBytes } from '../core/units.js';
import { formatCoordinates, isSnapshot, mainExtension } from '../formats/coordinates.js';
import { escapeText } from '../formats/xml-writer.js';
import type { DeploymentReport, DeployResult, PublicationReport } from '../index.js';
import { columns } from './columns.js';
import { gradleLayoutRepository, kotlinText } from './layout-lines.js';
import type { Output } from './output.js';

/** More dependency lines than this would bury the rest. */
const MAX_EXAMPLES = 3;

const STATUS_WORDS = {
  planned: 'would upload',
  published: 'published',
  validated: 'validated, not published yet: uploaded',
  publishing: 'accepted, still publishing: uploaded',
};

function statusOf({ status, files, signedBy }: PublicationReport): string {
  if (status === 'unchanged') return 'already there, nothing to upload';
  const sent = files.filter((file) => file.status !== 'present');
  return [
    `${STATUS_WORDS[status]} ${count(sent.length, 'file')}`,
    formatBytes(sum(sent.map(({ size }) => size))),
    ...(sent.length < files.length ? [`${files.length - sent.length} already there`] : []),
    signedBy ? `signed by ${signedBy.slice(-16)}` : 'not signed',
  ].join(', ');
}

function nextStep({ id, task, publications }: DeploymentReport): string[] {
  const has = (wanted: PublicationReport['status']): boolean => publications.some(({ status }) => status === wanted);
  if (has('validated')) return [`  To publish it: deployer deployments publish ${id} --spec ${task}`];
  return has('publishing')
    ? [
        `  Nothing more is needed; it appears within about 40 minutes. To see: deployer deployments status ${id} --spec ${task}`,
      ]
    : [];
}

export function renderDeployment(
  { task, url, publications }: DeploymentReport,
  listsFiles: boolean,
  output: Output,
): string[] {
  const lines = columns(
    publications.map((publication) => [formatCoordinates(publication), statusOf(publication)]),
    '  ',
  );
  const filesOf = ({ files }: PublicationReport): string[] =>
    columns(
      files.map(({ path, size, status }) => [
        path,
        formatBytes(size).padStart(10),
        status === 'present' ? 'already there' : '',
      ]),
      '    ',
    );
  return [
    `${output.paint('bold', task)} → ${output.location(url)}`,
    ...publications.flatMap((publication, index) => [lines[index] ?? '', ...(listsFiles ? filesOf(publication) : [])]),
  ];
}

function gradleRepository({ url, downloadUrl = url, wellKnown }: DeploymentReport): string {
  return `repositories { ${wellKnown ? `${wellKnown}()` : `maven { url = uri(${kotlinText(downloadUrl)}) }`} }`;
}

function mavenRepository({ task, url, downloadUrl = url, wellKnown, publications }: DeploymentReport): string[] {
  if (wellKnown) return [];
  const id = task.replace(/^deploy/, '').toLowerCase();
  const snapshots = publications.some(({ version }) => isSnapshot(version))
    ? '<snapshots><enabled>true</enabled></snapshots>'
    : '';
  return [`<repository><id>${id}</id><url>${escapeText(downloadUrl)}</url>${snapshots}</repository>`];
}

function mavenDependency({ group, artifactId, version, packaging }: PublicationReport): string {
  const type = mainExtension(packaging) === 'jar' ? '' : `<type>${packaging}</type>`;
  return `<dependency><groupId>${group}</groupId><artifactId>${artifactId}</artifactId><version>${version}</version>${type}</dependency>`;
}

function consumerLines(deployments: DeploymentReport[]): string[] {
  const all = groupBy(
    deployments.flatMap(({ publications }) => publications),
    formatCoordinates,
  ).map(([first]) => first);
  const libraries = all.filter(({ packaging }) => packaging !== 'pom');
  const examples = (libraries.length > 0 ? libraries : all).slice(0, MAX_EXAMPLES);
  const gradleDependency = (publication: PublicationReport): string => {
    const notation = `"${formatCoordinates(publication)}"`;
    return `dependencies { implementation(${publication.packaging === 'pom' ? `platform(${notation})` : notation}) }`;
  };
  // The address of a staging API is of no use to a consumer.
  const readable = deployments.filter(
    ({ url, downloadUrl, wellKnown }) => wellKnown ?? downloadUrl ?? !url.endsWith('/service/local'),
  );
  const forMaven = readable.filter(({ layout }) => !layout);
  const indented = (lines: string[]): string[] => unique(lines).map((line) => `  ${line}`);
  return [
    'To use it with Gradle:',
    ...indented([
      ...readable.map((each) => gradleLayoutRepository(each) ?? gradleRepository(each)),
      ...examples.map(gradleDependency),
    ]),
    ...(deployments.every(({ layout }) => layout)
      ? []
      : ['With Maven:', ...indented([...forMaven.flatMap(mavenRepository), ...examples.map(mavenDependency)])]),
  ];
}

/** What went where, and the lines that a consumer adds. */
export function renderSummary({ dryRun, deployments }: DeployResult, output: Output): string {
  const listsFiles = dryRun || output.mode.verbose === true;
  const lines = deployments.flatMap((deployment) => [
    ...renderDeployment(deployment, listsFiles, output),
    ...nextStep(deployment),
  ]);
  const usable = deployments.filter(({ publications }) => publications.every(({ status }) => status !== 'validated'));
  if (dryRun) return [...lines, '', 'Dry run: nothing was written.'].join('\n');
  return [...lines, ...(output.mode.quiet || usable.length === 0 ? [] : ['', ...consumerLines(usable)])].join('\n');
}
