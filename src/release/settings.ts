import {
  defaultLeaf,
  isMap,
  type Leaf,
  leafAt,
  nodeAt,
  problemsIn,
  type Tree,
  toData,
  without,
} from '../config/tree.js';
import type { EffectivePom } from '../config/types.js';
import { refuseIfAny } from '../core/diagnostics.js';
import type { TagPattern } from '../git/tags.js';
import type { Effective } from '../project/effective.js';
import { fillTemplate, type TemplateValues, tagPatternOf } from '../project/templates.js';
import type { Facts } from './state.js';

const DEFAULT_TEXTS = {
  description: '${artifactId} ${version}',
  commitMessage: 'Release ${version}',
  nextCommitMessage: 'Start ${nextVersion}',
};

export type TextName = keyof typeof DEFAULT_TEXTS | 'tagMessage';
export type Named = Pick<Facts, 'version' | 'nextVersion' | 'tag' | 'branch'>;

/** The `release` section of the working folder's module. */
export class Settings {
  readonly values: NonNullable<EffectivePom['release']>;
  readonly tagPattern: TagPattern;

  constructor(readonly merged: Effective) {
    const tree = isMap(merged.tree.release) ? merged.tree.release : {};
    // GitHub's settings matter only to a release that goes there.
    refuseIfAny(problemsIn(without(tree, ['github'])));
    this.values = toData(tree);
    this.tagPattern = tagPatternOf(merged);
  }

  node(...path: string[]): Tree | undefined {
    return nodeAt(this.merged.tree, 'release', ...path);
  }

  leaf(...path: string[]): Leaf | undefined {
    return leafAt(this.node(...path));
  }

  /** What `${…}` can name in the texts and commands of a release. */
  variables({ version, nextVersion, tag, branch }: Named): TemplateValues {
    return { ...this.merged.variables, version, nextVersion, tag, branch };
  }

  text(name: TextName, facts: Named): string {
    const stated = this.leaf(name);
    if (stated) return fillTemplate(stated, this.variables(facts));
    if (name === 'tagMessage') return this.text('description', facts);
    return fillTemplate(defaultLeaf(DEFAULT_TEXTS[name]), this.variables(facts));
  }

  tasks(kind: Facts['kind']): string[] {
    const { deploy = ['deployAll'], previewDeploy = deploy } = this.values;
    return kind === 'preview' ? previewDeploy : deploy;
  }
}
